#include "engine/dsp/convolve.h"
#include "engine/dsp/row_algebra.h"
#include "nodes/adaptive/normal_equations.h"
#include "tests/support/checks.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::adaptive_test {
namespace {

constexpr int kAdaptiveRate = 16000;

double late_error(const RowBuffer& sound, int channel, Samples reference) {
  return error(sound.row(channel).last(kAdaptiveRate), reference.last(kAdaptiveRate));
}

/// Some 50 dB below a talker.
RowBuffer faint_noise(int channels, int seconds) {
  RowBuffer hiss = noise(channels, seconds * kAdaptiveRate);
  scale(hiss.rows(), 0.0015F, hiss.rows());
  return hiss;
}

RowBuffer in_turn(const RowBuffer& first, const RowBuffer& second) {
  RowBuffer both(first.count(), first.width() + second.width());
  for (int c = 0; c < both.count(); ++c)
    std::ranges::copy(second.row(c), std::ranges::copy(first.row(c), both[c]).out);
  return both;
}

TEST_CASE("the normal equations recover the filter that made their sides") {
  constexpr int kSize = 5;
  constexpr int kSides = 2;
  const RowBuffer g = noise(2 * kSize * kSides, 16, 99);
  NormalEquations equations(kSize, kSides, 16);
  for (unsigned frame = 0; frame < 40; ++frame) {
    RowBuffer values = noise(2 * (kSize + kSides), 16, frame);
    const Rows x = values.rows().slice(2 * kSize, 2 * kSides);
    x.clear();
    for (int k = 0; k < kSize; ++k)
      multiply_subtract(complex_row(values.rows(), k), g.rows().slice(2 * k * kSides, 2 * kSides),
                        x);
    scale(x, -1, x);
    equations.add(values.rows(), Floats(16, 1.0F + static_cast<float>(frame)).data());
  }
  NormalEquations scratch = equations;
  RowBuffer found(g.count(), g.width());
  equations.solve({0, 1e-9F}, scratch, found.rows());
  CHECK(error(found, g) < -90);
}

TEST_CASE(
    "an adaptive beam passes its direction, and nulls a louder source that a fixed one lets in") {
  const Scene scene = scene_of(
      "rate: 16000\nduration: 2.5s\nsnr: 60dB\nsources:\n  a: {signal: white, direction: 10, "
      "level: -36dB}\n  b: {signal: white, direction: 70}");
  const Simulation truth = simulate(scene);
  const auto through_beam = [&](const std::string& beam, const std::string& port) {
    return run(
        through(
            "mics: {type: input, in: in, array: circle-6}, s: {type: stft, in: mics}, b: {in: s, " +
            beam + "}, last: {type: istft, in: " + port + "}"),
        truth.microphones, kAdaptiveRate);
  };
  const std::string mvdr = "type: mvdr, directions: [[10, 0]]";
  // In the last second, when it has learnt, and in the band that the simulator's microphones have.
  const auto misfit = [&](const RowBuffer& whole) {
    const int first = whole.width() - kAdaptiveRate;
    const RowBuffer beam = stretch_of(whole.rows(), first, kAdaptiveRate);
    const RowBuffer dry = stretch_of(scene.dry.rows().slice(0, 1), first, kAdaptiveRate);
    return band_level(sum(beam, dry, -1), 100, 6000, kAdaptiveRate) -
           band_level(dry, 100, 6000, kAdaptiveRate);
  };
  const double adaptive = misfit(through_beam(mvdr, "b"));
  CHECK(adaptive < -6);
  CHECK(adaptive < misfit(through_beam("type: beamformer, regions: [[10, 0]]", "b")) - 6);
  const RowBuffer microphones =
      through_beam("type: mvdr, directions: [[10, 0], [10, 0]], rest: -120dB", "b.microphones");
  // Two beams in one direction take that sound once.
  for (const int m : {0, 3}) CHECK(late_error(microphones, m, truth.images[0].row(m)) < -6);
  CHECK(refusal_of("mics: {type: input, in: in, array: circle-6}, s: {type: stft, in: mics}, b: "
                   "{type: mvdr, in: s}, last: {type: istft, in: b}",
                   6) == Has{"give it 'directions'"});
}

TEST_CASE("an adaptive beam rejects as well after a pause, or after its target has spoken alone") {
  const auto heard = [](const std::string& place) {
    return simulate(talkers("circle-6", {place}, {"duration=2s"})).microphones;
  };
  const RowBuffer other = heard("direction: -100");
  const auto left_of = [](const RowBuffer& microphones) {
    const RowBuffer beam =
        run(through("mics: {type: input, in: in, array: circle-6}, s: {type: stft, in: mics}, b: "
                    "{type: mvdr, in: s, directions: [[60, 0]]}, last: {type: istft, in: b}"),
            microphones, kAdaptiveRate);
    return level(beam.row(0).last(kAdaptiveRate * 3 / 2));
  };
  const double fresh = left_of(other);
  CHECK(fresh < level(other.row(0).last(kAdaptiveRate * 3 / 2)) - 15);
  CHECK(left_of(in_turn(faint_noise(6, 1), other)) < fresh + 3);
  // From near by, the target is not quite what the beam expects.
  const RowBuffer target = heard("direction: 60, distance: 1.5m");
  CHECK(left_of(in_turn(in_turn(target, faint_noise(6, 1)), other)) < fresh + 3);
}

TEST_CASE("WPE takes out late echoes, and leaves each microphone its direct sound") {
  const Simulation truth = simulate(talkers("pair", {"direction: 60"}, {"duration=5s"}));
  std::vector<RowBuffer> rows;
  for (const int m : {0, 1}) {
    // Echoes after 60 to 110 ms, which are 4 dB below the direct sound.
    RowBuffer response = click(2000, 0);
    response[0][960 + 130 * m] = 0.5F;
    response[0][1760 - 210 * m] = -0.4F;
    rows.push_back(convolve(truth.microphones.row(m), response.rows()));
  }
  const RowBuffer echoing = stack(rows);
  for (const char* learning : {"learning=auto", "learning=online"}) {
    const RowBuffer dry = run(stock_graph("dereverberate", {learning}), echoing, kAdaptiveRate);
    for (const int m : {0, 1})
      CHECK(late_error(dry, m, truth.microphones.row(m)) <
            late_error(echoing, m, truth.microphones.row(m)) - 6);
  }
  const RowBuffer after_pause =
      run(stock_graph("dereverberate"), in_turn(faint_noise(2, 9), echoing), kAdaptiveRate);
  CHECK(late_error(after_pause, 0, truth.microphones.row(0)) <
        late_error(echoing, 0, truth.microphones.row(0)) - 6);
}

TEST_CASE("WPE leaves alone what has no past, and survives silence and twin channels") {
  const RowBuffer hiss = noise(1, 3 * kAdaptiveRate);
  const RowBuffer input = stack({hiss, hiss, RowBuffer(1, hiss.width())});
  const RowBuffer out = run(stock_graph("dereverberate", {"dry.taps=4"}), input, kAdaptiveRate);
  CHECK(late_error(out, 0, hiss.row(0)) < -10);
  CHECK(peak_of(out.rows().slice(2, 1)) == 0);
  CHECK(peak_of(run(stock_graph("dereverberate"), RowBuffer(2, 4000), kAdaptiveRate).rows()) == 0);
  CHECK(refusal_of("last: {graph: dereverberate, in: in}", 65) == Has{"64 channels at most"});
}

}  // namespace
}  // namespace earfield::test::adaptive_test
