#include "tests/support/checks.h"
#include "tests/support/graphs.h"
#include "tests/support/property.h"
#include "tests/support/signals.h"

namespace earfield::test::scheduler_test {
namespace {

// Debian's oneTBB is not instrumented, so the thread sanitizer cannot see its synchronisation.
#ifndef __SANITIZE_THREAD__

/// Branches of random nodes on six microphones, joined at random, and rendered to the ears.
std::string random_nodes() {
  Names earlier{"in"};
  std::string nodes;
  for (int count = any_from(1, 6); count > 0; --count) {
    const auto pick = [&] { return earlier[any_from(0, static_cast<int>(earlier.size()) - 1)]; };
    const std::string from = pick();
    const Names choices{
        fmt::format("type: gain, in: {}, gain: {}", from, any_from(-12, 6)),
        fmt::format("type: delay, in: {}, time: {}us", from, any_from(0, 9000)),
        fmt::format("type: mix, in: [{}, {}]", from, pick()),
        fmt::format("graph: roundtrip, in: {}, window: {}ms", from, any_from(2, 50)),
        fmt::format("graph: regions, in: {}, window: {}ms", from, any_from(2, 30))};
    earlier.push_back(fmt::format("n{}", count));
    nodes += fmt::format("{}: {{{}}}, ", earlier.back(), choices[any_from(0, 4)]);
  }
  return nodes + fmt::format(
                     "last: {{graph: binaural, in: {}, paths: [[[0, 0], [1, 300]], [[0, 1, 1, 0], "
                     "[1, 0, 3, 0]], [[0, 90]], [[0, 180]], [[0, 10]], [[0, 20]]]}}",
                     earlier.back());
}

TEST_CASE("random graphs give the same bits on any number of threads") {
  PoseLog poses;
  poses.add(0, {});
  poses.add(0.4, {Rotation::from({170, 20, -30}), {}});
  for_all(15, [&] {
    const Graph graph = through(random_nodes());
    const RowBuffer x = noise(6, any_from(1, 20000));
    const auto serial = render_in_memory(graph, x.rows(), 48000, {poses, 1, {"in"}});
    const auto parallel = render_in_memory(graph, x.rows(), 48000, {poses, any_from(2, 5), {"in"}});
    RC_ASSERT(serial[0] == parallel[0] && parallel[1] == x && all_finite(serial[0]));
  });
}

TEST_CASE("a node heavy enough to spread its channels gives the same bits") {
  const Graph graph = stock_graph("regions", {"array=uma-16", "regions=24", "window=85ms",
                                              "method=delay-and-sum", "power.model=centre"});
  const RowBuffer x = noise(16, 20000);
  const RowBuffer serial = run(graph, x);
  CHECK(level(serial.row(0)) > -60);
  CHECK(render_in_memory(graph, x.rows(), 48000, {.threads = 3})[0] == serial);
}

TEST_CASE("a failure at either end stops a parallel run") {
  Processor processor(catalogue(), {"roundtrip"}, {.threads = 2});
  const SoundSource endless = [](Rows rows) { return rows.width; };
  const SoundSink full = [](ConstRows, int, int) { fail("the disk is full"); };
  CHECK(refusal([&] { render(processor, endless, {full}); }) == "the disk is full");
}

#endif

}  // namespace
}  // namespace earfield::test::scheduler_test
