#include <doctest/doctest.h>

#include "engine/graph/plan.h"
#include "nodes/virtual_mic/microphone_pair.h"
#include "tests/support/checks.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::virtual_mic_test {
namespace {

constexpr double kSpacing = 0.0283;

std::vector<Microphone> along_axis(const std::vector<double>& alphas) {
  std::vector<Microphone> microphones(alphas.size());
  for (std::size_t m = 0; m < alphas.size(); ++m)
    microphones[m].position = (0.5 - alphas[m]) * kSpacing * kLeft;
  return microphones;
}

RowBuffer from_afar(const std::vector<double>& alphas, double azimuth,
                    const std::vector<double>& tones) {
  RowBuffer all(static_cast<int>(alphas.size()), 24000);
  for (const double hertz : tones)
    all = sum(all, plane_tone(along_axis(alphas), direction(azimuth), hertz, 48000, 24000));
  return all;
}

Graph with_node(const std::string& arguments) {
  return through(
      "s: {type: stft, in: in, window: 64ms, overlap: 4, shape: hann}, v: {type: virtual-mic, in: "
      "s, spacing: 2.83cm, " +
      arguments + "}, last: {type: istft, in: v}");
}

TEST_CASE("beta chooses the harmonic, geometric or arithmetic mean") {
  CHECK(virtual_amplitude(1, 4, 0.5F, 0) == Near{1.6, 1e-6});
  CHECK(virtual_amplitude(1, 16, 0.25F, 1) == Near{2, 1e-6});
  CHECK(virtual_amplitude(1, 5, 0.25F, 2) == Near{2, 1e-6});
  CHECK(virtual_amplitude(1, 5, -3, 2) == 1);
  CHECK(virtual_amplitude(1, 5, 8, 2) == 5);
  CHECK(virtual_amplitude(0, 0, 0.5F, -10) == 0);
}

TEST_CASE("a virtual microphone hears what a real one would, between the pair and on either side") {
  const RowBuffer pair = sum(from_afar({0, 1}, 70, {500}), from_afar({0, 1}, -40, {2100}));
  const RowBuffer real =
      sum(from_afar({-3, 0.3, 8}, 70, {500}), from_afar({-3, 0.3, 8}, -40, {2100}));
  const RowBuffer made = run(with_node("at: [-3, 0.3, 8]"), pair);
  for (int m = 0; m < 3; ++m) CHECK(error(middle(made.row(m)), middle(real.row(m))) < -50);
}

TEST_CASE("the stock graph is as wide as a head and centred, above spatial aliasing too") {
  const RowBuffer pair = from_afar({0, 1}, 65, {1000, 9000, 17000});
  const RowBuffer real = from_afar({-3.5, 4.5}, 65, {1000, 9000, 17000});
  const RowBuffer made = run(stock_graph("virtual-mic"), pair);
  for (int ear = 0; ear < 2; ++ear)
    CHECK(error(middle(made.row(ear)), middle(real.row(ear))) < -40);
  CHECK(error(middle(run(with_node("aliasing: wrap"), pair).row(0)), middle(real.row(0))) > -3);
  CHECK(error(run(with_node("centred: false"), pair).row(0), pair.row(0)) < -100);
}

TEST_CASE("head shadow favours the nearer ear in the treble, and leaves the front alone") {
  const auto difference = [](double azimuth, double hertz) {
    const RowBuffer ears =
        run(stock_graph("virtual-mic", {"shadow=1"}), from_afar({0, 1}, azimuth, {hertz}));
    return level(middle(ears.row(0))) - level(middle(ears.row(1)));
  };
  CHECK(difference(60, 4000) > 10);
  CHECK(difference(-60, 4000) < -10);
  CHECK(difference(60, 150) == Near{0, 0.5});
  CHECK(difference(0, 4000) == Near{0, 0.01});
}

TEST_CASE("virtual microphones give a beamformer a longer line") {
  const Graph graph = through(
      "s: {type: stft, in: in}, v: {type: virtual-mic, in: s, spacing: 2.83cm, at: [-3, -1, 1, "
      "3]}, "
      "b: {type: beamformer, in: v, method: delay-and-sum, regions: [[90, 0], [0, 0]]}, last: "
      "{type: istft, in: b}");
  // Four microphones a quarter of a wavelength apart cancel a wave along their line.
  const RowBuffer beams = run(graph, from_afar({0, 1}, 90, {343 / (8 * kSpacing)}));
  CHECK(level(middle(beams.row(0))) == Near{-3.01, 0.1});
  CHECK(level(middle(beams.row(1))) < -30);
}

TEST_CASE("a pair with no spacing is refused, and silence stays silence") {
  CHECK(refusal([] { compile(stock_graph("virtual-mic", {"spacing=0"}), {}); }) ==
        Has{"give their real spacing"});
  CHECK(peak_of(run(stock_graph("virtual-mic", {"shadow=1"}), RowBuffer(2, 9000)).rows()) == 0);
}

}  // namespace
}  // namespace earfield::test::virtual_mic_test
