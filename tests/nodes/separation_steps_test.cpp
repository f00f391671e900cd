#include <doctest/doctest.h>

#include "tests/support/checks.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::separation_steps_test {
namespace {

const Simulation& two_talkers() {
  static const Simulation truth =
      simulate(talkers("tetrahedron", {"direction: 20", "direction: 140"}, {"duration=3s"}));
  return truth;
}

/// `nodes` go from the spectra `s` to `apart`.
Graph chain(const std::string& nodes, const Names& settings = {}) {
  return through(
      "m: {type: input, in: in, array: tetrahedron}, s: {type: stft, in: m, window: 32ms}, "
      "last: {type: istft, in: apart}, " +
          nodes,
      settings);
}

std::string steps(const std::string& permutation) {
  return "sub: {type: subspace, in: s, sources: 2, background: 0}, mix: {type: demix, in: sub, "
         "iterations: 20}, "
         "order: {in: mix, type: " +
         permutation +
         "}, where: {type: locate, in: order}, apart: {type: project-back, in: where}";
}

RowBuffer heard(const Graph& graph) { return run(graph, two_talkers().microphones, 16000); }

/// Of the first talker, in the output that suits it best.
double misfit(const RowBuffer& outputs) {
  const Samples truth = two_talkers().images[0].row(0);
  return std::min(error(outputs.row(0), truth), error(outputs.row(1), truth));
}

TEST_CASE("the steps as nodes give what 'separate' does") {
  const std::string whole =
      "apart: {type: separate, in: s, sources: 2, background: 0, iterations: 20";
  CHECK(error(heard(chain(steps("align-permutations"))), heard(chain(whole + "}"))) < -70);
  const Graph paper =
      chain(steps("cluster-phases, clusters: 3"),
            {"mix.method=paper", "where.method=centroid", "apart.projection=average"});
  CHECK(error(heard(paper), heard(chain(whole + ", method: paper, clusters: 3}"))) < -70);
}

TEST_CASE("a step can be bypassed or replaced, and those after it do without") {
  const auto with = [](const std::string& permutation, Names settings) {
    settings.emplace_back("mix.method=fdica");
    return misfit(heard(chain(steps(permutation), settings)));
  };
  // FD-ICA leaves the talkers in any order in each bin, and either way of mending that must help.
  const double scrambled = with("align-permutations", {"order.bypass=true"});
  CHECK(with("align-permutations", {}) < scrambled - 3);
  CHECK(with("cluster-phases", {}) < scrambled - 3);
  CHECK(with("align-permutations", {"mix.bypass=true"}) > with("align-permutations", {}) + 3);
  CHECK(misfit(heard(
            chain(steps("align-permutations"), {"sub.bypass=true", "where.bypass=true"}))) < -6);
}

TEST_CASE("an edge between steps can be tapped, and the last has the places") {
  Stream last;
  const auto outputs =
      render_in_memory(chain(steps("align-permutations") + ", white: {type: istft, in: sub}"),
                       two_talkers().microphones.rows(), 16000,
                       {.taps = {"white"}, .prepare = [&](const Processor& processor) {
                          last = processor.plan().outputs[0]->stream();
                        }});
  // Whitened components have one power, in every band.
  CHECK(level(outputs[1].row(0)) == Near{level(outputs[1].row(1)), 1});
  CHECK(band_level(outputs[1], 500, 1500, 16000) ==
        Near{band_level(outputs[1], 3000, 4000, 16000), 1});
  const auto off = [&](int c) {
    return std::abs(azimuth_degrees(last.channels[c].place.vector) - 20);
  };
  CHECK(std::min(off(0), off(1)) < 5);
}

TEST_CASE("steps that are out of order, or have no file to learn from, are refused") {
  const std::string first = "sub: {type: subspace, in: s, sources: 2}, ";
  for (const auto& [nodes, cause] :
       {std::pair<std::string, std::string>{"apart: {type: demix, in: s}",
                                            "needs the components from a 'subspace'"},
        {first + "a: {type: locate, in: sub}, apart: {type: demix, in: a}",
         "cannot follow a 'locate'"},
        {first + "apart: {type: project-back, in: sub, projection: nearest}", "needs a 'locate'"},
        {first + "apart: {type: locate, in: sub, method: centroid}",
         "only after a 'cluster-phases'"}})
    CHECK(refusal([&, text = nodes] { heard(chain(text)); }) == Has{cause});
  CHECK(refusal([] { compile(chain(steps("align-permutations")), {.realtime = true}); }) ==
        Has{"use 'separate'"});
}

}  // namespace
}  // namespace earfield::test::separation_steps_test
