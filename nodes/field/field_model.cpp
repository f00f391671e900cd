#include "nodes/field/field_model.h"

#include "engine/dsp/linear_algebra.h"
#include "nodes/beamformer/large_arrays.h"

namespace earfield {

namespace {

/// Above this the ear takes in little detail, and bands widen with the frequency again.
constexpr double kDetailHertz = 7500;
/// Above the pinna's notches they widen further.
constexpr double kPinnaHertz = 12000;
/// A band's response is the mean of at most this many frequencies.
constexpr int kMostSamples = 4;

/// Some 8% of their frequency wide, but so narrow that a wave's phases across the array are
/// nearly the same throughout.
std::vector<int> band_edges(int bins, double bin_hertz, double radius) {
  const double widest = std::clamp(12 / std::max(radius, 0.001), 140.0, 290.0);
  std::vector<int> edges{0};
  while (edges.back() < bins) {
    const double hertz = edges.back() * bin_hertz;
    const double widening = hertz < kPinnaHertz ? 8 : 5;
    const double width = hertz < kDetailHertz ? std::min(hertz / 12.5, widest) : hertz / widening;
    const int count = std::max(1, static_cast<int>(width / bin_hertz));
    // The last takes in a remainder.
    edges.push_back(edges.back() + 1.6 * count > bins ? bins : edges.back() + count);
  }
  return edges;
}

/// The least eigenvalue over their mean.
float evenness(const Eigen::MatrixXcd& covariance) {
  const Eigen::VectorXd values = eigenpairs_of(covariance, false).values;
  return static_cast<float>(values[0] / (values.mean() + 1e-30));
}

}  // namespace

FieldModel::FieldModel(const MicArray& array, const Framing& framing, double rate, Options options)
    : Bands(band_edges(framing.bins(), rate / framing.window, array.radius()),
            rate / framing.window),
      array_(array),
      modelled_(modelled_microphones(array)),
      grid_(DirectionGrid::sphere(array.flat())),
      symmetry_(array),
      folded_grid_(grid_.directions),
      components_(std::min(array.size(), options.most_components)),
      covariances_(atoms() * packed_rows(), width()),
      gains_(atoms(), width()),
      steering_(2 * components_ * grid_.size(), width()),
      likeness_to_noise_(width()) {
  for (Vec3& direction : folded_grid_) direction = folded(direction);
  if (components_ < array.size()) {
    reduction_.emplace(components_, array.size(), bins());
    basis_ = BandMatrix(components_, array.size(), width());
  }
  for (int band = 0; band < count(); ++band) describe_band(band, options.distance);
  if (reduction_) spread(basis_.entries(), reduction_->rows());
  std::ranges::fill(gains_.row(atoms() - 1), 1.0F);
  for (int j = 0; j < components_; ++j) std::ranges::fill(writable_atom(atoms() - 1)(j, j), 1.0F);
}

void FieldModel::describe_band(int band, double distance) {
  const int samples = std::min(bins_in(band), kMostSamples);
  const double step = bins_in(band) * bin_hertz() / samples;
  const Frequencies within{hertz(band) - step * (samples - 1) / 2, step};
  // A row for each direction and frequency.
  Eigen::MatrixXcd waves(grid_.size() * samples, modelled_.size());
  for (int m = 0; m < waves.cols(); ++m) {
    for (int q = 0; q < grid_.size(); ++q)
      near_manifold(array_, modelled_[m], grid_.directions[q], distance, within,
                    {&waves(q * samples, m), static_cast<std::size_t>(samples)});
  }
  if (reduction_) {
    const Eigen::MatrixXcd basis = eigenpairs_of(gram_of(waves)).vectors.rightCols(components_);
    waves = product(waves, basis);
    for (int k = 0; k < components_; ++k) {
      for (int m = 0; m < basis.rows(); ++m)
        basis_.set(k, modelled_[m], band, std::complex<float>(basis(m, k)));
    }
  }

  Eigen::MatrixXcd even = Eigen::MatrixXcd::Zero(components_, components_);
  for (int q = 0; q < grid_.size(); ++q) {
    const auto wave = waves.middleRows(q * samples, samples);
    even += grid_.weights[q] * wave.adjoint().lazyProduct(wave);
    const HermitianView f = writable_atom(q);
    gains_[q][band] = static_cast<float>(wave.squaredNorm() / samples / components_);
    for (int j = 0; j < components_; ++j) {
      steering_.rows().re(j * grid_.size() + q)[band] =
          static_cast<float>(wave.col(j).mean().real());
      steering_.rows().im(j * grid_.size() + q)[band] =
          static_cast<float>(-wave.col(j).mean().imag());
      for (int i = 0; i <= j; ++i)
        f.add(i, j, band,
              std::complex<float>(wave.col(j).dot(wave.col(i)) / static_cast<double>(samples)));
    }
  }
  likeness_to_noise_[band] = evenness(even);
}

ConstRows FieldModel::reduce(ConstRows microphones, Rows scratch) const noexcept {
  if (!reduction_) return microphones;
  reduction_->apply(microphones, scratch, Workers::none());
  return scratch;
}

void FieldModel::add_own_noise(int microphone, float power,
                               HermitianView covariance) const noexcept {
  for (int band = 0; band < count(); ++band) {
    if (!reduction_) covariance.add(microphone, microphone, band, power);
    for (int j = 0; reduction_ && j < components_; ++j) {
      for (int i = 0; i <= j; ++i)
        covariance.add(
            i, j, band,
            power * basis_.get(i, microphone, band) * std::conj(basis_.get(j, microphone, band)));
    }
  }
}

void FieldModel::add_covariance(int first, ConstRows powers, HermitianView r) const noexcept {
  kernels().weighted_blocks_add(atom(first).packed().data, powers.data, powers.count, packed_rows(),
                                r.packed().data, width());
}

void FieldModel::covariance(ConstRows map, HermitianView r) const noexcept {
  r.packed().clear();
  add_covariance(0, map, r);
}

}  // namespace earfield
