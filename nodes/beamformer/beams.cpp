#include "nodes/beamformer/beams.h"

#include "engine/dsp/linear_algebra.h"
#include "nodes/beamformer/large_arrays.h"

namespace earfield {

RowBuffer steering_rows(const MicArray& array, Vec3 direction, const Framing& framing,
                        double rate) {
  RowBuffer steering(2 * array.size(), padded(framing.bins()));
  const Rows rows = steering.rows();
  const std::size_t bins = framing.bins();
  for (int m = 0; m < array.size(); ++m)
    array.steering(m, direction, rate / framing.window, {rows.re(m), bins}, {rows.im(m), bins});
  return steering;
}

RowBuffer power_rows(ConstRows spectra) {
  RowBuffer power(spectra.count / 2, spectra.width);
  for (int c = 0; c < power.count(); ++c)
    kernels().power(spectra.re(c), 0, power[c], power.width());
  return power;
}

Beams::Beams(MicArray array, std::span<const Vec3> directions, const Framing& framing, double rate,
             BeamDesign design)
    : array_(std::move(array)),
      framing_(framing),
      rate_(rate),
      weights_(static_cast<int>(directions.size()), array_.size(), framing.bins()) {
  const std::vector<int> used = design.method == BeamDesign::Method::mvdr
                                    ? modelled_microphones(array_)
                                    : array_.spread_subset(array_.size());
  const int mics = static_cast<int>(used.size());
  const MicArray selection = array_.subset(used);
  const int beams = weights_.outputs();
  std::vector<RowBuffer> steering;
  for (const Vec3 direction : directions)
    steering.push_back(steering_rows(array_, direction, framing, rate));

  Eigen::MatrixXcd h(mics, beams);
  for (int bin = 0; bin < framing.bins(); ++bin) {
    for (int l = 0; l < beams; ++l) {
      for (int m = 0; m < mics; ++m)
        h(m, l) = {steering[l].rows().re(used[m])[bin], steering[l].rows().im(used[m])[bin]};
    }
    // Eq. 8. Delay-and-sum is the same with the identity for R.
    Eigen::MatrixXcd w = h;
    if (design.method == BeamDesign::Method::mvdr) {
      const auto entries = selection.diffuse_coherence(design.field, bin * rate / framing.window);
      Eigen::MatrixXcd coherence = Eigen::MatrixXcd::Map(entries.data(), mics, mics).transpose();
      coherence.diagonal().array() += design.loading * coherence.trace().real() / mics;
      w = solve_positive(coherence, h);
    }
    for (int l = 0; l < beams; ++l) {
      const double response = std::max(h.col(l).dot(w.col(l)).real(), 1e-12);
      for (int m = 0; m < mics; ++m)
        weights_.set(l, used[m], bin, std::complex<float>(std::conj(w(m, l)) / response));
    }
  }
}

RowBuffer Beams::power(Vec3 direction) const {
  const RowBuffer wave = steering_rows(array_, direction, framing_, rate_);
  RowBuffer response(2 * weights_.outputs(), wave.width());
  weights_.apply(wave.rows(), response.rows(), Workers::none());
  return power_rows(response.rows());
}

}  // namespace earfield
