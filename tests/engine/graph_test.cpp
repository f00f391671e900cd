#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::graph_test {
namespace {

constexpr const char* kRig = R"(earfield: 1
params: {level: -20dB, how: mvdr}
nodes:
  out:     {type: output, in: trim}
  mics:    {type: input, array: circle-6}
  spectra: {type: stft, in: mics}
  beams:   {type: beamformer, in: spectra, method: mvdr}
  regions: {type: istft, in: beams}
  trim:    {type: gain, in: mics, gain: $level}
)";

std::string refusal_with(const std::string& old_text, const std::string& new_text,
                         const Names& assignments = {}) {
  std::string text = kRig;
  text.replace(text.find(old_text), old_text.size(), new_text);
  return refusal([&] { compile(graph_of(text, assignments), {}); });
}

double gain_of(const Graph& graph, int channels = 6) {
  const RowBuffer x = noise(channels, 2000);
  return level(run(graph, x).row(0)) - level(x.row(0));
}

TEST_CASE("params have defaults, which --set overrides by param or by node") {
  CHECK(gain_of(graph_of(kRig)) == Near{-20, 1e-4});
  CHECK(gain_of(graph_of(kRig, {"level=0.5x"})) == Near{-6.0206, 1e-4});
  CHECK(gain_of(graph_of(kRig, {"level=-3", "trim.gain=6dB"})) == Near{6, 1e-4});
}

TEST_CASE("an error gives the file, the line, the node, the cause and a suggestion") {
  CHECK(refusal_with("method: mvdr", "method: mvrd") ==
        "rig.yaml:7:52: node 'beams': unknown method 'mvrd'; did you mean 'mvdr'?");
  CHECK(refusal_with("method:", "methd:") ==
        "rig.yaml:7:44: node 'beams': unknown parameter 'methd'; did you mean 'method'?");
  CHECK(refusal_with("type: stft", "type: sftf") ==
        Has{"rig.yaml:6:19: node 'spectra': unknown type 'sftf'"});
  CHECK(refusal_with("in: spectra", "in: spetcra") ==
        Has{"7:35: node 'beams': there is no node 'spetcra'; did you mean 'spectra'?"});
  CHECK(refusal_with("in: spectra", "in: mics") ==
        Has{"takes spectra, but 'mics' gives samples; put a node of type 'stft' between them"});
  CHECK(refusal_with("$level", "$levle") == Has{"did you mean 'level'?"});
  CHECK(refusal_with("-20dB", "-20ms") ==
        Has{"rig.yaml:2:17: node 'trim': 'gain' takes -120 to 60 dB, not '-20ms'"});
  CHECK(refusal_with("stft, in: mics", "stft, in: mics, window: 1024") ==
        Has{"may end in s, ms, us, min or samples"});
  CHECK(refusal_with("stft, in: mics", "stft, in: regions") == Has{"it feeds itself"});
  CHECK(refusal_with("stft, in: mics", "stft") == Has{"nothing feeds its input 'in'"});
  CHECK(refusal_with(", array: circle-6", "") == Has{"needs microphones"});
  CHECK(refusal_with("circle-6", "circle6") == Has{"did you mean 'circle-6'?"});
  CHECK(refusal_with("in: trim", "in: beams") == Has{"must end in samples"});
  CHECK(refusal_with("type: gain", "type: binaural") == Has{"write 'graph: binaural'"});
  CHECK(refusal_with("", "", {"levl=3"}) ==
        "--set levl=3: the graph has no param 'levl'; did you mean 'level'?");
  CHECK(refusal_with("", "", {"trm.gain=3"}) == Has{"did you mean 'trim'?"});
  CHECK(refusal_with("", "", {"tick=100"}) == Has{"power of two"});
}

TEST_CASE("a document that is not a sound graph is refused") {
  CHECK(refusal_with("earfield: 1", "") == Has{"add the line 'earfield: 1'"});
  CHECK(refusal_with("earfield: 1", "earfield: 2") == Has{"version 2"});
  CHECK(refusal_with("regions:", "beams:") == Has{"rig.yaml:8:3: 'beams' is given twice"});
  CHECK(refusal_with("nodes:", "node:") == Has{"did you mean 'nodes'?"});
  CHECK(refusal_with("in: beams}", "in: beams") == Has{"not valid YAML"});
  CHECK(refusal_with("type: output", "type: gain") == Has{"no output"});
  CHECK(refusal_with("regions:", "a.b:") == Has{"not a usable name"});
  CHECK(refusal_with("how: mvdr", "how: &a [*a]") == Has{"contain itself"});
  std::string bomb = "a0: &a0 [x]";
  for (int i = 1; i < 12; ++i)
    bomb += fmt::format(", a{0}: &a{0} [*a{1}, *a{1}, *a{1}, *a{1}, *a{1}, *a{1}]", i, i - 1);
  CHECK(refusal_with("how: mvdr", bomb) == Has{"with aliases expanded"});
}

TEST_CASE("nodes that do not reach the output are reported and not run") {
  const Plan plan = compile(graph_of(kRig), {});
  CHECK(plan.steps.size() == 3);
  CHECK(joined(plan.warnings, "") == Has{"node 'regions': it does not reach the output"});
  CHECK(compile(graph_of(kRig), {.taps = {"regions"}}).warnings.empty());
}

TEST_CASE("a graph is a node, with params, ports and files beside it") {
  const Scratch scratch;
  scratch.write("parts/pair.csv", "x,y,z\n0,0.1,0\n0,-0.1,0\n");
  scratch.write("parts/blend.yaml", R"(earfield: 1
params: {level: 0dB}
nodes:
  a: {type: input, array: pair.csv}
  b: {type: input}
  sum: {type: mix, in: [a, b]}
  trim: {type: gain, in: sum, gain: $level}
  wet: {type: output, in: trim}
  dry: {type: output, in: a}
)");
  const std::string top = scratch.write("top.yaml", R"(earfield: 1
nodes:
  in: {type: input}
  blend: {graph: parts/blend.yaml, in: {b: in, a: in}, level: -12dB}
  out: {type: output, in: blend}
)");
  CHECK(gain_of(stock_graph(top), 2) == Near{6.0206 - 12, 1e-3});
  CHECK(gain_of(stock_graph(top, {"blend.level=0dB"}), 2) == Near{6.0206, 1e-3});
  CHECK(gain_of(stock_graph(top, {"blend.sum.gains=0.5x"}), 2) == Near{-12, 1e-3});
  CHECK(gain_of(stock_graph(top, {"out.in=blend.dry"}), 2) == 0);
  CHECK(refusal([&] { stock_graph(top, {"blend.levl=1"}); }) == Has{"did you mean 'level'?"});
  CHECK(refusal([&] { stock_graph(top, {"blend.graph=" + top}); }) == Has{"includes itself"});
}

TEST_CASE("microphones keep their geometry on the way into a subgraph") {
  const Plan plan =
      compile(through("last: {graph: regions, in: in, regions: 5}", {"in.array=uma-8"}), {});
  CHECK(plan.input->stream().size() == 7);
  CHECK(describe(plan.outputs[0]->stream()) == "5 sources");
}

TEST_CASE("joins are aligned in samples and in spectra") {
  const RowBuffer x = noise(2, 6000);
  const std::string slow = "slow: {graph: roundtrip, in: in, window: 15ms}, ";
  CHECK(error(run(through(slow + "last: {type: mix, in: [in, slow], gains: 0.5x}"), x), x) < -120);
  CHECK(error(run(through(
                      slow +
                      "a: {type: stft, in: in}, b: {type: stft, in: slow}, "
                      "both: {type: mix, in: [a, b], gains: 0.5x}, last: {type: istft, in: both}"),
                  x),
              x) < -120);
}

TEST_CASE("the tick shortens for a short hop, unless the user chose it") {
  CHECK(compile(stock_graph("roundtrip"), {}).tick() == 128);
  CHECK(compile(stock_graph("roundtrip", {"window=2ms"}), {}).tick() == 32);
  CHECK(refusal([] {
          compile(stock_graph("roundtrip", {"window=2ms", "tick=128"}), {});
        }) == Has{"shorter 'tick'"});
}

TEST_CASE("output has the input's length and timing, however short or at whatever rate") {
  for (const double rate : {8000, 44100, 192000}) {
    for (const int frames : {1, 128, 3001}) {
      const RowBuffer x = noise(2, frames);
      CHECK(error(run(stock_graph("roundtrip"), x, rate), x) < -120);
    }
  }
}

}  // namespace
}  // namespace earfield::test::graph_test
