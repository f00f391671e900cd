#include <doctest/doctest.h>

#include "engine/graph/value.h"
#include "engine/io/array_file.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/property.h"
#include "tests/support/signals.h"

namespace earfield::test::limits_test {
namespace {

// The sanitizers reserve far more address space than any cap would allow.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
constexpr const char* kCap = "";
#else
constexpr const char* kCap = "ulimit -v 500000; ";
#endif

// The thread sanitizer cannot see into oneTBB.
#ifdef __SANITIZE_THREAD__
constexpr int kMostThreads = 1;
#else
constexpr int kMostThreads = 4;
#endif

std::string repeated(int count, const std::string& pattern) {
  std::string text;
  for (int i = 0; i < count; ++i) text += fmt::format(fmt::runtime(pattern), i, i + 1);
  return text;
}

TEST_CASE("what is past a limit is refused, within half a gigabyte") {
  const Scratch scratch;
  const auto cause = [&](const std::string& command) {
    const auto outcome = scratch.shell(kCap + ("earfield " + command));
    CHECK_MESSAGE(outcome.status == 2, command);
    return outcome.errors;
  };
  const auto of_graph = [&](const std::string& nodes, const std::string& more = "") {
    scratch.write("g.yaml", "earfield: 1\n" + more +
                                "nodes:\n  n0: {type: input}\n  out: {type: output, in: n1}\n" +
                                nodes);
    return cause("check g.yaml");
  };
  CHECK(of_graph(repeated(1001, "  n{1}: {{type: gain, in: n{0}}}\n")) ==
        Has{"1000 nodes at most"});
  CHECK(of_graph("  n1: {type: select, in: [" + repeated(513, "n0, ") + "]}") ==
        Has{"the limit is 1024"});
  CHECK(of_graph("  n1: {graph: g.yaml, in: n0}") == Has{"includes itself"});
  CHECK(of_graph("  n0: {type: input}") == Has{"twice"});
  CHECK(of_graph("", "params:\n  a0: &a0 [1, 2]\n" +
                         repeated(40, "  a{1}: &a{1} [*a{0}, *a{0}]\n")) == Has{"aliases"});
  CHECK(of_graph("  n1: {type: gain, gain: " + std::string(5000, '[')) == Has{"g.yaml:"});
  CHECK(of_graph("  n1: {type: xtc, in: n0, length: 100s}") == Has{"0.5"});
  CHECK(of_graph("  n1: {type: xtc, in: n0, room: [5, 5, 5], order: 1000}") == Has{"20"});
  for (int depth = 0; depth < 20; ++depth) {
    scratch.write(fmt::format("d{}.yaml", depth),
                  fmt::format("earfield: 1\nnodes: {{i: {{type: input}}, o: {{type: output, in: "
                              "s}}, s: {{graph: d{}.yaml, in: i}}}}",
                              depth + 1));
  }
  CHECK(cause("check d0.yaml") == Has{"nest 16 deep"});
  CHECK(cause("simulate meeting-room -o s --set room.order=500") == Has{"40"});
  CHECK(cause("simulate meeting-room -o s --set duration=3600") == Has{"the limit is 2.1"});
  scratch.write("wide.csv", "x,y\n" + repeated(1025, "{},0\n"));
  CHECK(cause("check regions --set array=wide.csv") == Has{"1024 microphones at most"});
  scratch.write("study.yaml",
                "earfield: 1\ngraph: xtc\nscenes: {a: desk}\nseeds: 20000\ngrid: {order: [0, 1]}");
  CHECK(cause("ablate study.yaml -o s") == Has{"20000 runs at most"});
  scratch.write("study.yaml", "earfield: 1\ngraph: xtc\nscenes: {a: desk}\nseeds: 20001");
  CHECK(cause("ablate study.yaml -o s") == Has{"20000 runs at most"});
}

TEST_CASE("MVDR on more microphones than its limit uses some, and still has unit gain") {
  const Scratch scratch;
  const std::vector<Microphone> ring = circle_of(300, 0.2);
  const Graph graph =
      through(fmt::format("mics: {{type: input, in: in, array: {}}}, spectra: {{type: stft, in: "
                          "mics, window: 64samples}}, "
                          "beams: {{type: beamformer, in: spectra, regions: 1, loading: 0dB}}, "
                          "last: {{type: istft, in: beams}}",
                          scratch.write("ring.csv", array_table(ring))));
  CHECK(joined(compile(graph, {.rate = 8000}).warnings, "") == Has{"limit is 256 microphones"});
  const RowBuffer beam = run(graph, plane_tone(ring, kFront, 500, 8000, 1600), 8000);
  CHECK(error(middle(beam.row(0)), middle(tone(500, 8000, 1600).row(0))) < -20);
}

TEST_CASE("random graphs give the same bytes for any block size and scheduler") {
  const Scratch scratch;
  scratch.write("in.wav", noise(6, 9000), 16000);
  scratch.write("pose.csv", "time,yaw,roll\n0,0,0\n0.5,170,40\n");
  const Names fronts{"array-binaural", "magls-binaural", "regions-binaural",
                     "separate, sources: 2, learning: online"};
  const Names backs{"xtc", "virtual-mic", "binaural", "roundtrip"};
  for_all(6, [&] {
    scratch.write("g.yaml",
                  fmt::format("earfield: 1\nnodes: {{i: {{type: input}}, a: {{graph: {}, in: i, "
                              "window: {}ms}}, b: {{graph: {}, in: a}}, "
                              "m: {{type: select, in: [a, b]}}, o: {{type: output, in: m}}}}",
                              fronts[any_from(0, 3)], any_from(4, 40), backs[any_from(0, 3)]));
    const std::string render = "earfield render g.yaml -i in.wav --pose pose.csv ";
    const auto both = scratch.shell(
        fmt::format("{0}-o a.wav --threads 1 && {0}-o b.wav --threads {1} --block {2}", render,
                    any_from(1, kMostThreads), any_from(1, 5000)));
    RC_ASSERT(both.status == 0 && scratch.read("a.wav") == scratch.read("b.wav"));
  });
}

}  // namespace
}  // namespace earfield::test::limits_test
