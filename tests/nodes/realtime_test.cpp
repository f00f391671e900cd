#include <mutex>
#include <set>

#include "engine/dsp/float_hygiene.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/realtime_watch.h"
#include "tests/support/signals.h"

namespace earfield::test::realtime_test {
namespace {

/// Between them these use every type of node; a new type needs a place here or in a stock graph.
std::vector<Graph> graphs_with_every_node(const Scratch& scratch) {
  std::vector<Graph> graphs{
      through("d: {type: delay, in: in, time: 1.3samples}, m: {type: mix, in: [in, d]}, last: "
              "{type: select, in: [m, in]}"),
      through(
          "d: {type: delay, in: in, time: 1ms, bypass: true}, last: {type: switch, in: [in, d]}"),
      through("p: {type: place, in: in, paths: [[[0, 0], [1, 90]], [[0, 9]]]}, d: {type: delay, "
              "in: p, time: 10ms}, "
              "a: {graph: roundtrip, in: d, window: 1.2s}, b: {graph: roundtrip, in: a, window: "
              "1.2s}, last: {type: switch, in: [p, b]}"),
      stock_graph("binaural", {"paths=[[[0, 0], [1, 720]], [[0, 1, 0, 0], [1, 5, 5, 5]]]"})};
  graphs.push_back(stock_graph("separate", {"array=circle-6", "window=10ms", "apart.update=50ms"}));
  graphs.push_back(stock_graph("array-binaural", {"array=uma-16", "map.components=5"}));
  graphs.push_back(panning_graph({"array=tetrahedron", "pan.horizon=4", "pan.raised=3"}));
  graphs.push_back(
      stock_graph("array-binaural", {"array=tetrahedron", "dereverberate=true", "follow=nose",
                                     "map.lag=true", "ambience=-6dB", "distance=3m"}));
  graphs.push_back(
      through("m: {type: input, in: in, array: ambix}, s: {type: stft, in: m}, map: {type: "
              "direction-map, in: s}, "
              "w: {type: direction-gain, in: map, directions: [[9, 0]]}, n: {type: nose, in: map}, "
              "b: {type: mvdr, in: [s, n]}, r: {type: field-regions, in: [b.microphones, map, w]}, "
              "last: {type: istft, in: r}"));
  graphs.push_back(
      through("f: {type: filter, in: in, order: 5}, c: {type: convolve, in: f, file: " +
              scratch.write("ir.wav", noise(4, 9000), 48000) +
              "}, u: {type: faust, in: c, code: 'process = sqrt * hslider(\"a [style:menu{the "
              "first:0; the second:1}]\", 1, 0, 1, 0.1);'}, "
              "p: {type: place, in: u, paths: [[[0, 1, 0, 0], [1, 5, 5, 5]], [[0, 9]]]}, "
              "last: {type: pan, in: p, layout: 5.1}"));
  graphs.push_back(through(
      "m: {type: input, in: in, array: pair}, s: {type: stft, in: m}, a: {type: subspace, in: s, "
      "sources: 2}, b: {type: demix, in: a, iterations: 1}, c: {type: align-permutations, in: b}, "
      "d: {type: cluster-phases, in: c}, e: {type: locate, in: d}, f: {type: project-back, in: e}, "
      "last: {type: istft, in: f}"));
  for (const std::string& name : catalogue().stock->names(kGraphs)) {
    if (name != "slp-render") graphs.push_back(stock_graph(name));  // it needs a file
  }
  return graphs;
}

TEST_CASE("the watch sees allocations and locks") {
  Offences offences;
  std::mutex mutex;
  {
    const RealtimeWatch watch(offences);
    const std::lock_guard lock(mutex);
    noise(1, 100);
  }
  CHECK(offences.allocations >= 2);
  CHECK(offences.locks == 1);
}

TEST_CASE("no node allocates or locks while it processes") {
  std::set<std::string> seen;
  const Scratch scratch;
  const RowBuffer lesson = noise(2, 20000);
  for (const Graph& graph : graphs_with_every_node(scratch)) {
    Recording recording;
    if (std::ranges::any_of(graph.nodes, [](auto& node) { return node.type->name == "subspace"; }))
      recording.open = [&] { return source_from(lesson.rows()); };
    for (const double rate : {44100, 48000}) {
      const Plan plan =
          compile(graph, {.rate = rate, .recording = recording, .realtime = true, .metered = true});
      const FlushDenormals flush;
      for (int tick = 0; tick < 150; ++tick) {
        copy(noise(plan.input->stream().size(), plan.tick(), tick).rows(), plan.input->at(tick));
        const HeadState head{
            {Rotation::from({3.0 * tick, 0.2 * tick}), Vec3{1 + 0.002 * tick, 2, 1}}};
        for (const auto& step : plan.steps) {
          Offences offences;
          {
            const RealtimeWatch watch(offences);
            step->run(tick, {{&head, 1}}, Workers::none());
          }
          seen.insert(step->type().name);
          if (offences.allocations + offences.locks > 0)
            FAIL(step->type().name, " allocates or locks");
        }
      }
    }
  }
  for (const NodeType& type : catalogue().registry->types())
    CHECK_MESSAGE(seen.contains(type.name), type.name);
}

}  // namespace
}  // namespace earfield::test::realtime_test
