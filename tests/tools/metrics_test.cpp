#include "tools/lab/metrics/metrics.h"

#include <doctest/doctest.h>

#include "engine/dsp/convolve.h"
#include "engine/dsp/resample.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"
#include "tools/lab/metrics/lag.h"

namespace earfield::test::metrics_test {
namespace {

constexpr int kRate = 16000;
constexpr int kLength = 6 * kRate;

RowBuffer scaled(const RowBuffer& sound, double gain) { return sum(sound, sound, gain - 1); }

RowBuffer delayed(const RowBuffer& sound, int samples) {
  return convolve(sound.row(0), click(samples + 1, samples).rows());
}

double measure(const Evidence& evidence, const std::string& name) {
  for (const Score& found : score(evidence, {metric_named(name).name})) {
    if (found.name == name) return found.value;
  }
  return NAN;
}

double compare(const RowBuffer& ears, const RowBuffer& truth, const std::string& name) {
  return measure({.rate = kRate, .ears = ears.rows(), .true_ears = truth.rows()}, name);
}

TEST_CASE("cue errors are zero for the truth at any gain, and show the change that was made") {
  const RowBuffer x = noise(1, kLength);
  const RowBuffer truth = stack({x, x});
  for (const std::string name : {"ild-error", "itd-error", "coherence-error", "spectrum-error",
                                 "icld-error", "cepstral-distance", "modulation"})
    CHECK_MESSAGE(compare(scaled(truth, 3), truth, name) == (Near{0, 1e-3}), name);
  CHECK(compare(stack({x, scaled(x, 0.5)}), truth, "ild-error") == Near{6.02, 0.01});
  CHECK(compare(stack({x, scaled(x, 0.5)}), truth, "icld-error") == Near{6.02, 0.01});
  CHECK(compare(stack({x, delayed(x, 4)}), truth, "itd-error") == Near{250, 2});
  CHECK(compare(stack({x, scaled(x, -1)}), truth, "coherence-error") == Near{2, 1e-3});
  CHECK(std::isnan(measure({.rate = kRate, .ears = truth.rows()}, "ild-error")));
}

TEST_CASE("spectral measures see an echo's ripple, and a change of level over time") {
  const RowBuffer x = noise(1, kLength);
  // 1 + 0.1 / z ripples by 0.869 cos(w) dB, and up to 7 kHz that cosine has a deviation of 0.645.
  const RowBuffer tilted = sum(x, delayed(x, 1), 0.1);
  CHECK(compare(stack({tilted, tilted}), stack({x, x}), "cepstral-distance") ==
        Near{0.869 * 0.645, 0.02});
  RowBuffer stepped = x;
  for (int n = 0; n < kLength / 3; ++n) stepped[0][n] *= 2;
  CHECK(compare(stack({stepped, stepped}), stack({x, x}), "spectrum-error") == Near{6.02 / 3, 0.1});
  CHECK(compare(stack({stepped, stepped}), stack({x, x}), "modulation") > 1);
}

TEST_CASE("IACC is the share of the power that the ears have in common") {
  const RowBuffer x = noise(1, kLength);
  const RowBuffer ears =
      stack({sum(x, noise(1, kLength, 2)), sum(delayed(x, 9), noise(1, kLength, 3))});
  CHECK(compare(ears, ears, "iacc") == Near{0.5, 0.01});
}

TEST_CASE("a known mixture gives its separation, its time differences and its ratios") {
  const RowBuffer a = noise(1, kLength);
  const RowBuffer b = noise(1, kLength, 2);
  const RowBuffer sources = stack({a, b});
  const RowBuffer leaky = stack({sum(a, delayed(b, 2), 0.1), sum(b, delayed(a, 8), 0.01)});
  CHECK(compare(leaky, sources, "channel-separation:left") == Near{40, 0.3});
  CHECK(compare(leaky, sources, "channel-separation:right") == Near{20, 0.1});

  Evidence evidence{kRate, {{"a"}, {"b"}}, sources.rows(), sources.rows()};
  evidence.apart = evidence.ears = leaky.rows();
  CHECK(measure(evidence, "itd:a") == Near{500, 2});
  CHECK(measure(evidence, "itd:b") == Near{-125, 2});
  CHECK(measure(evidence, "si-sdr") == Near{30, 0.1});
  CHECK(measure(evidence, "sir-improvement") == Near{decibels(2 / 0.0101), 0.1});

  // With places, a source belongs to the nearest output, however faint it is there.
  evidence.places = {{Place::Kind::direction, kFront}, {Place::Kind::direction, kLeft}};
  evidence.sources[0].place = [](double) { return Place{Place::Kind::direction, direction(80)}; };
  evidence.sources[1].place = [](double) { return Place{Place::Kind::direction, direction(-20)}; };
  CHECK(measure(evidence, "sir-improvement") == Near{-decibels(2 / 0.0101), 0.1});
  CHECK(measure(evidence, "direction-error") == Near{15, 1e-6});
  evidence.sources[1].noise = true;
  CHECK(measure(evidence, "snr-improvement") == Near{decibels(1e-4 / 1.01 * 2), 0.3});
}

TEST_CASE("a mixture beside silence has separated nothing, wherever it is said to be") {
  const RowBuffer sources = noise(2, kLength);
  RowBuffer mixed(2, kLength);
  std::ranges::transform(sources.row(0), sources.row(1), mixed[0], std::plus());
  Evidence evidence{kRate, {{"a"}, {"b"}}, sources.rows(), sources.rows()};
  evidence.apart = mixed.rows();
  CHECK(measure(evidence, "sir-improvement") == Near{0, 0.2});

  evidence.located = true;
  evidence.places = {{Place::Kind::direction, kFront}, {Place::Kind::direction, -1 * kFront}};
  evidence.sources[0].place = [](double) { return Place{Place::Kind::direction, direction(10)}; };
  evidence.sources[1].place = [](double) { return Place{Place::Kind::direction, direction(-40)}; };
  CHECK(measure(evidence, "sir-improvement") == Near{0, 0.2});
}

TEST_CASE("score works on any two files") {
  const Scratch scratch;
  const RowBuffer x = noise(1, kLength);
  scratch.write("truth.wav", stack({x, x}), kRate);
  scratch.write("ours.wav", stack({x, scaled(x, 0.1)}), kRate);
  CHECK(scratch.shell("earfield score ours.wav truth.wav").out == Has{"\nild-error,20,dB\n"});
  scratch.write("ours.yaml", "earfield: 1\npositions: [[0, 0, 0], [9, 0, 0]]");
  scratch.write("truth.yaml", "earfield: 1\npositions: [[0, 3, 4], [9, 1, 0]]");
  CHECK(scratch.shell("earfield score ours.wav truth.wav --as sources").out ==
        Has{"\nposition-error,3,m\n"});
  CHECK(scratch.shell("earfield score ours.wav truth.wav --metric ild").errors ==
        Has{"unknown metric 'ild'"});
  scratch.write("slow.wav", x, 8000);
  CHECK(scratch.shell("earfield score slow.wav truth.wav").errors == Has{"8000 Hz"});
}

TEST_CASE("the artefact measures give what was added, and nothing for the wrong kind of sound") {
  const auto pair = [](const RowBuffer& sound) { return stack({sound, sound}); };
  const RowBuffer clicks = sum(click(kLength, 9000), click(kLength, 30000));
  const RowBuffer early = sum(clicks, sum(click(kLength, 8900), click(kLength, 29800)), 0.1);
  CHECK(compare(pair(early), pair(clicks), "pre-echo") == Near{-20, 0.01});

  const RowBuffer note = tone(1003, kRate, kLength);
  CHECK(compare(pair(sum(note, tone(1010, kRate, kLength), 0.01)), pair(note), "sidebands") ==
        Near{-40, 0.1});
  CHECK(compare(pair(note), pair(note), "sidebands") < -80);

  // 1 + 0.5 / z falls from the bass to the last whole band, round 5.76 kHz.
  const RowBuffer x = noise(1, kLength);
  CHECK(compare(pair(sum(x, delayed(x, 1), 0.5)), pair(x), "colouration") ==
        Near{decibels(2.25 / (1.25 + std::cos(radians(360.0 * 5760 / kRate)))), 0.2});
  CHECK(compare(scaled(pair(x), 3), pair(x), "colouration") == Near{0, 1e-3});
  for (const std::string name : {"pre-echo", "sidebands"})
    CHECK(std::isnan(compare(pair(x), pair(x), name)));
}

/// Noise with nothing above 2 kHz.
RowBuffer low_noise(unsigned seed) {
  const Floats samples = resample(noise(1, kLength / 4, seed).row(0), kRate / 4.0, kRate);
  RowBuffer sound(1, kLength);
  std::copy_n(samples.begin(), std::min<std::size_t>(samples.size(), kLength), sound[0]);
  return sound;
}

/// As a real system leaves it: with hiss, 80 dB down, in the bands that were empty too.
RowBuffer hissing(const RowBuffer& sound) {
  return sum(sound, noise(sound.count(), sound.width(), 99), 1e-4);
}

TEST_CASE("bands that the sound leaves empty change no measure of the ears") {
  const RowBuffer x = low_noise(1);
  const RowBuffer truth = stack({x, x});
  const RowBuffer tilted = hissing(stack({x, scaled(x, 0.5)}));
  for (const auto& [name, value] : {std::pair{"ild-error", 6.02},
                                    {"icld-error", 6.02},
                                    {"coherence-error", 0.0},
                                    {"spectrum-error", 0.0},
                                    {"modulation", 0.0},
                                    {"colouration", 0.0},
                                    {"cepstral-distance", 0.0},
                                    {"iacc", 1.0},
                                    {"itd-error", 0.0}}) {
    const std::string metric = name;
    CHECK_MESSAGE(compare(tilted, truth, metric) == (Near{value, 0.05}), metric);
  }
  CHECK(compare(hissing(stack({x, delayed(x, 4)})), truth, "itd-error") == Near{250, 2});
  CHECK(compare(hissing(truth), truth, "si-sdr") == Near{80, 0.5});
}

TEST_CASE("band-limited sources give the ratios of their mixture, standing or moving") {
  const RowBuffer a = low_noise(1);
  const RowBuffer b = low_noise(2);
  const RowBuffer hum = low_noise(3);
  const RowBuffer leaky = hissing(stack({sum(a, delayed(b, 2), 0.1), sum(b, delayed(a, 8), 0.1)}));
  CHECK(compare(leaky, stack({a, b}), "channel-separation:left") == Near{20, 0.3});

  const RowBuffer sources = stack({a, b, hum});
  const RowBuffer apart = sum(leaky, stack({hum, hum}), 0.5);
  for (const bool moves : {false, true}) {
    CAPTURE(moves);
    Evidence evidence{kRate,
                      {{.name = "a", .moves = moves}, {"b"}, {.name = "hum", .noise = true}},
                      sources.rows(),
                      sources.rows()};
    evidence.apart = evidence.ears = apart.rows();
    CHECK(measure(evidence, "sir-improvement") == Near{20, 0.5});
    CHECK(measure(evidence, "snr-improvement") == Near{6.02, 0.2});
    CHECK(measure(evidence, "itd:a") == Near{500, 5});
    CHECK(measure(evidence, "si-sdr") == Near{-decibels(0.26), 0.2});
  }
}

TEST_CASE("sources that change places are followed from one output to the other") {
  const RowBuffer sources = stack({low_noise(1), low_noise(2)});
  RowBuffer apart(2, kLength);
  for (int n = 0; n < kLength; ++n) {
    const int first = n < kLength / 2 ? 0 : 1;
    for (int out = 0; out < 2; ++out)
      apart[out][n] = sources[out ^ first][n] + 0.1F * sources[out ^ first ^ 1][n];
  }
  apart = hissing(apart);
  const auto crossing = [](double side) {
    return [=](double seconds) {
      return Place{Place::Kind::direction, direction(seconds < 3 ? side : -side)};
    };
  };
  Evidence evidence{kRate,
                    {{"a", false, true, crossing(80)}, {"b", false, true, crossing(-80)}},
                    sources.rows(),
                    sources.rows()};
  evidence.apart = apart.rows();
  evidence.places = {{Place::Kind::direction, kLeft}, {Place::Kind::direction, -1 * kLeft}};
  CHECK(measure(evidence, "sir-improvement") == Near{20, 0.3});

  // A system that had the dry sound knows nothing of its way to the microphones.
  const RowBuffer images = stack({delayed(low_noise(1), 100), delayed(low_noise(2), 100)});
  evidence.images = images.rows();
  evidence.given_dry = true;
  CHECK(measure(evidence, "sir-improvement") == Near{20, 0.3});
}

TEST_CASE("the graph's own measures are its delay and its speed") {
  const Evidence evidence{
      .rate = kRate, .latency_seconds = 0.02, .processor_seconds = 0.5, .seconds = 6};
  CHECK(measure(evidence, "latency") == 20);
  CHECK(measure(evidence, "real-time-factor") == 12);
}

TEST_CASE("a lag either way is found, reported and taken out, and none is made up") {
  const RowBuffer truth = stack({low_noise(1), low_noise(2)});
  const RowBuffer late = stack({delayed(low_noise(1), 928), delayed(low_noise(2), 928)});
  CHECK(lag_behind(truth.rows(), late.rows(), true) == -928);
  CHECK(lag_behind(stack({delayed(low_noise(2), 7), delayed(low_noise(1), 7)}).rows(), truth.rows(),
                   false) == 7);
  const RowBuffer flipped =
      stack({delayed(low_noise(1), 480), delayed(scaled(low_noise(2), -1), 480)});
  for (const bool paired : {false, true})
    CHECK(lag_behind(flipped.rows(), truth.rows(), paired) == 480);
  CHECK_FALSE(lag_behind(noise(2, kLength, 5).rows(), truth.rows(), true).has_value());
  RowBuffer padded(2, 3 * kLength);
  for (int c = 0; c < 2; ++c) std::ranges::copy(truth.row(c), padded[c] + 2 * kLength);
  CHECK(lag_behind(padded.rows(), truth.rows(), true) == 2 * kLength);
  const RowBuffer note = tone(440, kRate, kLength);
  CHECK(
      std::abs(lag_behind(tone(440, kRate, kLength, 0.001).rows(), note.rows(), true).value_or(0)) <
      kRate / 440);

  const Scratch scratch;
  scratch.write("truth.wav", truth, kRate);
  scratch.write("late.wav", late, kRate);
  const auto outcome = scratch.shell("earfield score late.wav truth.wav");
  CHECK(outcome.out == Has{"\nlag,58,ms\n"});
  CHECK(outcome.out == Has{"\nsi-sdr,120,dB\n"});
  CHECK(outcome.errors == Has{"late.wav lags truth.wav by 928 samples"});
}

TEST_CASE("BSS Eval forgives a short filter, and tells interference from artefacts") {
  const RowBuffer first = noise(1, kLength, 1);
  const RowBuffer second = noise(1, kLength, 2);
  const RowBuffer dry = stack({first, second});
  // Interference at -10 dB and noise at -20 dB. The fit takes in 0.5% of each for a source.
  const RowBuffer apart =
      sum(sum(delayed(first, 40), second, std::sqrt(0.1)), noise(1, kLength, 3), 0.1);
  const Evidence evidence{.rate = kRate,
                          .sources = {{"one"}, {"two", true}},
                          .dry = dry.rows(),
                          .images = dry.rows(),
                          .apart = apart.rows()};
  CHECK(measure(evidence, "sdr") == Near{decibels(1 / 0.11), 0.15});
  CHECK(measure(evidence, "sar") == Near{decibels(1.1 / 0.01), 0.15});
}

TEST_CASE("STOI is 1 for the speech at any gain and delay, and falls with noise to nothing") {
  const RowBuffer speech = talkers("pair", {"direction: 0"}).dry;
  const RowBuffer hiss = noise(1, speech.width());
  const auto stoi = [&](const RowBuffer& sound) {
    return measure({.rate = kRate,
                    .sources = {{"one"}},
                    .dry = speech.rows(),
                    .images = speech.rows(),
                    .apart = sound.rows()},
                   "stoi");
  };
  CHECK(stoi(scaled(delayed(speech, 200), 0.1)) == Near{1, 1e-3});
  // The speech is at -26 dB and the noise at -20: ratios of 14, -6 and -26 dB.
  CHECK(stoi(sum(speech, hiss, 0.1)) > 0.85);
  CHECK(stoi(sum(speech, hiss, 1)) < stoi(sum(speech, hiss, 0.1)) - 0.1);
  // Clipping alone gives noise some of the speech's envelope.
  CHECK(stoi(sum(speech, hiss, 10)) < 0.5);
}

}  // namespace
}  // namespace earfield::test::metrics_test
