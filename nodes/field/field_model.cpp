#include "nodes/field/field_model.h"

#include "engine/dsp/linear_algebra.h"
#include "nodes/beamformer/large_arrays.h"
#include "nodes/field/array_components.h"

namespace earfield {

namespace {

/// Above this the ear takes in little detail, and bands widen with the frequency again.
constexpr double kDetailHertz = 7500;
/// Above the pinna's notches they widen further.
constexpr double kPinnaHertz = 12000;
/// A band's response is the mean of at most this many frequencies.
constexpr int kMostSamples = 4;
/// The parities of the components are those of the strongest where a wave turns by this many
/// radians over the array's radius. There the lower orders still lead.
constexpr double kTellingPhase = 1;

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

/// A column for each microphone, and a row for each direction and each of so many frequencies.
Eigen::MatrixXcd waves_of(const MicArray& array, std::span<const Vec3> directions, double distance,
                          Frequencies hertz, int samples) {
  Eigen::MatrixXcd waves(std::ssize(directions) * samples, array.size());
  for (int m = 0; m < array.size(); ++m) {
    for (int q = 0; q < std::ssize(directions); ++q)
      near_manifold(array, m, directions[q], distance, hertz,
                    {&waves(q * samples, m), static_cast<std::size_t>(samples)});
  }
  return waves;
}

}  // namespace

FieldModel::FieldModel(const MicArray& array, const Framing& framing, double rate, Options options)
    : Bands(band_edges(framing.bins(), rate / framing.window, array.radius()),
            rate / framing.window),
      array_(array),
      frames_per_estimate_(options.frames_per_estimate),
      grid_(DirectionGrid::sphere(array.flat())),
      symmetry_(array),
      folded_grid_(grid_.directions),
      gains_(atoms(), width()),
      likeness_to_noise_(width()) {
  for (Vec3& direction : folded_grid_) direction = folded(direction);
  const std::vector<int> chosen = modelled_microphones(array);
  const MicArray modelled = array.subset(chosen);
  const double highest = std::min(kDetailHertz, rate / 2);
  const ArrayMirrors mirrors(modelled, {highest, options.asymmetry, !grid_.mirrored});
  orbits_ = mirrors.orbits(grid_.directions);
  const double telling = std::min(highest, kTellingPhase * array.speed_of_sound() / radians(360) /
                                               std::max(array.radius(), 0.001));
  // Of two components that are alike in strength, the ears need the one that tells left from right.
  std::vector<Vec3> all_round = grid_.directions;
  all_round.insert(all_round.end(), {kLeft, -1 * kLeft});
  components_ = std::make_unique<ArrayComponents>(
      mirrors, chosen, array.size(), options.most_components,
      waves_of(modelled, all_round, options.distance, {telling}, 1), *this);
  size_ = components_->size();
  const auto orbits = static_cast<int>(orbits_.leaders.size());
  table_.emplace(components_->firsts(), orbits, strips_of(*this));
  orbit_gains_ = RowBuffer(strips_of(*this) * orbits, kStrip);
  steering_.assign(strips_of(*this), StripMatrix(orbits, size_));
  for (int band = 0; band < count(); ++band) describe_band(band, modelled, options.distance);
  std::ranges::fill(gains_.row(atoms() - 1), 1.0F);
}

FieldModel::~FieldModel() = default;

void FieldModel::describe_band(int band, const MicArray& modelled, double distance) {
  const int samples = std::min(bins_in(band), kMostSamples);
  const double step = bins_in(band) * bin_hertz() / samples;
  const Frequencies within{hertz(band) - step * (samples - 1) / 2, step};
  const auto orbits = static_cast<int>(orbits_.leaders.size());
  Eigen::VectorXd counts(orbits * samples);
  for (int row = 0; row < counts.size(); ++row) counts[row] = orbits_.sizes[row / samples];
  const Eigen::MatrixXcd waves = components_->design(
      band, waves_of(modelled, orbits_.leaders, distance, within, samples), counts);

  std::vector<double> shares(orbits);
  for (int q = 0; q < grid_.size(); ++q) shares[slots()[q] / table_->mirrors()] += grid_.weights[q];
  const Rows gains = orbit_gains_.rows().slice(band / kStrip * orbits, orbits);
  Eigen::MatrixXcd even = Eigen::MatrixXcd::Zero(size_, size_);
  Eigen::MatrixXcd atom;
  for (int orbit = 0; orbit < orbits; ++orbit) {
    const auto wave = waves.middleRows(orbit * samples, samples);
    gains[orbit][band % kStrip] = static_cast<float>(wave.squaredNorm() / samples / size_);
    atom.noalias() = wave.transpose().lazyProduct(wave.conjugate()) / samples;
    table_->set(orbit, band, atom);
    for (int k = 0; k < size_; ++k)
      steering_[band / kStrip].set(orbit, k, band % kStrip,
                                   std::complex<float>(wave.col(k).mean()));
    // Over a whole orbit, components of different parities are uncorrelated.
    for (int first = 0; const int end : components_->firsts()) {
      even.block(first, first, end - first, end - first) +=
          shares[orbit] * atom.block(first, first, end - first, end - first);
      first = end;
    }
  }
  for (int q = 0; q < grid_.size(); ++q)
    gains_[q][band] = gains[slots()[q] / table_->mirrors()][band % kStrip];
  likeness_to_noise_[band] = evenness(even);
}

}  // namespace earfield
