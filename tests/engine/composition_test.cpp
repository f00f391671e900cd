#include "engine/dsp/row_algebra.h"
#include "nodes/registry.h"
#include "tests/support/checks.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::composition_test {
namespace {

// Known answers for graphs that put latency, motion and learning together.

constexpr int kRate = 16000;

/// Of the left ear over the right, in dB, for 0.1 s from `seconds`.
double balance(const RowBuffer& ears, double seconds) {
  const auto part = [&](int ear) {
    return level(ears.row(ear).subspan(std::lround(seconds * kRate), kRate / 10));
  };
  return part(0) - part(1);
}

PoseLog turn_at(double seconds) {
  PoseLog poses = still({});
  poses.add(seconds, {});
  poses.add(seconds, {Rotation::from({90})});
  return poses;
}

TEST_CASE("a slower branch, tapped or unselected, does not move the turn of another") {
  const std::string branches =
      "dry: {graph: binaural, in: in}, slow: {graph: roundtrip, in: in, window: 384ms}, wet: "
      "{graph: binaural, in: slow}, ";
  const RowBuffer x = noise(1, 2 * kRate);
  const RowBuffer alone = run(through("last: {graph: binaural, in: in}"), x, kRate, turn_at(1));
  const auto tapped = render_in_memory(through(branches + "last: {type: gain, in: dry}"), x.rows(),
                                       kRate, {turn_at(1), 1, {"wet"}});
  CHECK(tapped[0] == alone);
  CHECK(run(through(branches + "last: {type: switch, in: [dry, wet]}"), x, kRate, turn_at(1)) ==
        alone);
  CHECK(balance(tapped[1], 0.89) == Near{0, 1});
  CHECK(balance(tapped[1], 1.03) < -4);
}

TEST_CASE("ahead of a crosstalk canceller the scene turns when it does for headphones") {
  const RowBuffer x = noise(1, kRate);
  const Graph graph = through("ears: {graph: binaural, in: in}, last: {graph: xtc, in: ears}");
  CHECK(render_in_memory(graph, x.rows(), kRate, {turn_at(0.5), 1, {"ears"}})[1] ==
        run(stock_graph("binaural"), x, kRate, turn_at(0.5)));
}

TEST_CASE("a switch gives the place of the input that is heard") {
  const std::string sources =
      "left: {type: place, in: in, paths: [[[0, 0], [0.2, 90]]]}, right: {type: place, in: in, "
      "paths: [[[0, 0], [0.2, -90]]]}, "
      "front: {type: place, in: in, directions: 1}, last: {type: hrtf, in: ab}, ";
  for (const std::string ab :
       {"ab: {type: switch, in: [left, right, front]}",
        "l: {type: stft, in: left}, r: {type: stft, in: right}, f: {type: stft, in: front}, s: "
        "{type: switch, in: [l, r, f]}, ab: {type: istft, in: s}"}) {
    const std::string node = ab.starts_with("ab") ? "ab" : "s";
    Processor processor(catalogue(), {.text = text_through(sources + ab)},
                        {.rate = kRate, .channels = 1});
    const RowBuffer y = play(processor, noise(1, 2 * kRate), 400, [&](int frame) {
      if (frame == 8000 || frame == 16000) processor.set(node + ".select", 1 + frame / 8000.0);
      if (frame == 24000) processor.set(node + ".bypass", 1);
    });
    CHECK(balance(y, 0.35) > 4);
    CHECK(balance(y, 0.85) < -4);
    CHECK(balance(y, 1.35) == Near{0, 1});
    CHECK(balance(y, 1.85) > 4);
  }
}

TEST_CASE("a delay delays each source's motion with its sound, unless it is bypassed") {
  const std::string nodes =
      "p: {type: place, in: in, paths: [[[0, 90], [0.5, 90], [0.5, -90]]]}, d: {type: delay, in: "
      "p, time: 2.5s}, last: {type: hrtf, in: d}";
  const RowBuffer x = noise(1, 4 * kRate);
  const RowBuffer y = run(through(nodes), x, kRate);
  CHECK(balance(y, 2.88) > 4);
  CHECK(balance(y, 3.03) < -4);
  CHECK(balance(run(through(nodes, {"d.bypass=true"}), x, kRate), 0.53) < -4);
}

TEST_CASE("a mix of sources that move differently is warned of") {
  const std::string nodes =
      "a: {type: place, in: in, paths: [[[0, 0], [1, 90]]]}, b: {type: place, in: in, paths: [[[0, "
      "0], [1, 90]]]}, "
      "m: {type: mix, in: [a, b]}, last: {type: hrtf, in: m}";
  CHECK(compile(through(nodes), {}).warnings.empty());
  CHECK(compile(through(nodes, {"b.paths=[[[0, 0], [1, -90]]]"}), {}).warnings.at(0) ==
        Has{"move differently"});
}

TEST_CASE("motion reaches the ears on time through any latency, on any number of threads") {
  const Graph graph = through(
      "p: {type: place, in: in, paths: [[[0, 90], [1, 90], [1, -90], [2, -90], [5, 630]]]}, a: "
      "{graph: roundtrip, in: p, window: 1.2s}, "
      "b: {graph: roundtrip, in: a, window: 2s}, c: {graph: roundtrip, in: b, window: 2s}, m: "
      "{type: mix, in: [p, c]}, last: {type: hrtf, in: m}");
  const RowBuffer x = noise(1, 5 * kRate);
  const RowBuffer y = run(graph, x, kRate);
  CHECK(balance(y, 0.89) > 4);
  CHECK(balance(y, 1.03) < -4);
#ifndef __SANITIZE_THREAD__
  CHECK(render_in_memory(graph, x.rows(), kRate, {.threads = 2})[0] == y);
#endif
}

/// Learns the input's peak, and halves the sound if that is over 1.
class Learner final : public TimedNode {
 public:
  explicit Learner(int* passes) : passes_(passes) {}

  Timing prepare(Setup& setup) override {
    gain_ = setup.learn([&] {
      ++*passes_;
      float peak = 0;
      setup.preview([&](ConstRows frame) {
        peak = std::max(peak, peak_of(frame));
        return true;
      });
      return peak > 1 ? 0.5F : 1.0F;
    });
    return kInstant;
  }

  void process(const Tick& tick) noexcept override { scale(tick.in[0], gain_, tick.out[0]); }

 private:
  int* passes_;
  float gain_ = 1;
};

TEST_CASE("n learning nodes cost n passes, in a row or side by side") {
  int passes = 0;
  Registry registry = standard_nodes();
  registry.add({.name = "learner",
                .inputs = {{"in"}},
                .outputs = {{"out"}},
                .factory = factory_of<Learner>(&passes)});
  for (const bool in_a_row : {true, false}) {
    std::string nodes =
        "n0: {type: gain, in: in, gain: 8x}, last: {type: select, in: [n1, n2, n3, n4, n5, n6]}";
    for (int n = 1; n <= 6; ++n)
      nodes += fmt::format(", n{}: {{type: learner, in: n{}}}", n, in_a_row ? n - 1 : 0);
    passes = 0;
    const RowBuffer y =
        run(Graph::open({.text = text_through(nodes)}, {&registry, catalogue().stock}),
            sum(RowBuffer(1, 999), click(999, 9), 0.9));
    CHECK(passes == 6);
    CHECK(y[5][9] == Near{in_a_row ? 0.9 : 3.6, 1e-5});
  }
}

TEST_CASE("a source that is mixed with its echo moves when the source does") {
  for (const std::string order : {"[p, d]", "[d, p]"}) {
    const Graph graph = through(
        "p: {type: place, in: in, paths: [[[0, 90], [0.5, 90], [0.5, -90]]]}, d: {type: delay, in: "
        "p, time: 1s}, "
        "last: {type: hrtf, in: m}, m: {type: mix, in: " +
        order + "}");
    CHECK(balance(run(graph, noise(1, kRate), kRate), 0.53) < -4);
  }
}

}  // namespace
}  // namespace earfield::test::composition_test
