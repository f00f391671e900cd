#include "tools/lab/metrics/artefacts.h"

#include <random>

#include "nodes/field/filter_smoother.h"
#include "nodes/field/optimal_mixing.h"
#include "tests/support/checks.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::artefacts_test {
namespace {

constexpr int kRate = 48000;

using Artefact = double (*)(ConstRows, ConstRows, double);

double measured(Artefact artefact, const std::string& scene, const std::string& array,
                Names changes = {}) {
  changes.push_back("array=" + array);
  const Simulation truth = simulate(stock_scene(scene, changes));
  const RowBuffer ears = run(stock_graph("array-binaural", {"array=" + array}), truth.microphones);
  return artefact(ears.rows(), truth.ears.rows(), kRate);
}

TEST_CASE("in a room, clicks have no pre-echo and held notes no sidebands above -40 dB") {
  for (const std::string array : {"circle-6", "respeaker-usb-4", "tetrahedron", "ambix"}) {
    CAPTURE(array);
    CHECK(measured(pre_echo, "clicks", array) < -40);
    CHECK(measured(sidebands, "held-notes", array) < -40);
  }
}

TEST_CASE("a bass note, which beats with its own image in the lowest bins, is as steady") {
  CHECK(measured(sidebands, "held-notes", "circle-6", {"sources.low.frequency=110"}) < -40);
}

TEST_CASE("ambience keeps its colour up to 12 kHz, where the array predicts little of it") {
  for (const std::string array : {"circle-6", "respeaker-usb-4"})
    CHECK(measured(colouration, "diffuse", array, {"duration=2s"}) < 3);
}

/// `in` has the signal and then its reference.
RowBuffer limited(const RowBuffer& in) {
  return run(
      through(
          "s: {type: stft, in: in}, a: {type: select, in: s, channels: [1]}, "
          "b: {type: select, in: s, channels: [2]}, "
          "l: {type: limit-pre-echo, in: {signal: a, reference: b}}, last: {type: istft, in: l}"),
      in);
}

TEST_CASE(
    "the limiter takes away what comes before an onset, and leaves the onset and a held note") {
  constexpr int kOnset = 9100;
  const RowBuffer onset = click(16000, kOnset);
  const RowBuffer early = sum(onset, click(16000, kOnset - 150), 0.2);
  CHECK(error(limited(stack({early, onset})), onset) < -30);

  const RowBuffer note = sum(onset, tone(200, kRate, 16000), 0.02);
  const RowBuffer out = limited(stack({sum(note, early, 1), sum(note, onset, 1)}));
  CHECK(error(out.row(0).subspan(kOnset - 900, 600), note.row(0).subspan(kOnset - 900, 600)) < -30);
  const RowBuffer steady = noise(1, 16000);
  CHECK(error(middle(limited(stack({steady, steady})).row(0)), middle(steady.row(0))) < -80);
}

TEST_CASE("smoothing passes through every band's value, and keeps a straight line") {
  const Bands bands({0, 1, 2, 3, 6, 9, 14, 33, 60, 65}, 100);
  FilterSmoother smoother(bands);
  RowBuffer filters(1, bands.width());
  for (int band = 0; band < bands.count(); ++band)
    filters[0][band] = static_cast<float>(bands.hertz(band));
  RowBuffer bins(1, padded(65));
  smoother.spread(RowBuffer(2, padded(65)).rows(), filters.rows(), bins.rows());
  for (int bin = 0; bin < 65; ++bin) CHECK(bins[0][bin] == Near{100.0 * std::min(bin, 62), 0.01});
}

TEST_CASE("optimal mixing turns one covariance into the other") {
  std::mt19937 random(1);
  const auto covariance = [&] {
    std::uniform_real_distribution<double> size(0.1, 2);
    const double left = size(random);
    const double right = size(random);
    return Hermitian2{left, right,
                      std::polar(0.45 * size(random) * std::sqrt(left * right), 3 * size(random))};
  };
  for (int trial = 0; trial < 20; ++trial) {
    const Hermitian2 x = covariance();
    const Hermitian2 y = covariance();
    const Hermitian2 m = optimal_mixing(x, y);
    // The first row of M Cx, and then of M Cx M.
    const std::complex<double> a = m.left * x.left + m.cross * std::conj(x.cross);
    const std::complex<double> b = m.left * x.cross + m.cross * x.right;
    CHECK(std::abs(a * m.left + b * std::conj(m.cross) - y.left) < 1e-9);
    CHECK(std::abs(a * m.cross + b * m.right - y.cross) < 1e-9);
  }
}

}  // namespace
}  // namespace earfield::test::artefacts_test
