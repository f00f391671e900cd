#pragma once

#include <optional>

#include "engine/dsp/bin_matrix.h"
#include "engine/dsp/stft.h"
#include "nodes/field/array_symmetry.h"
#include "nodes/field/band_matrix.h"
#include "nodes/field/direction_grid.h"

namespace earfield {

/// How an array hears a field of uncorrelated waves, one from each direction of a grid, and noise.
///
/// A *map* is a row of bands for each direction with its power, and a last row for the noise.
/// A large array is first reduced to its strongest components in a diffuse field.
class FieldModel final : public Bands {
 public:
  struct Options {
    int most_components;
    /// Of the sources, in metres.
    double distance;
  };

  FieldModel(const MicArray& array, const Framing& framing, double rate, Options options);

  const MicArray& array() const { return array_; }
  const DirectionGrid& grid() const { return grid_; }
  /// One direction for all those that the array hears alike; and that of each of the grid's.
  Vec3 folded(Vec3 direction) const noexcept { return symmetry_.folded(direction); }
  const std::vector<Vec3>& folded_grid() const { return folded_grid_; }
  const ArraySymmetry& symmetry() const { return symmetry_; }
  int components() const { return components_; }
  /// The rows of a map.
  int atoms() const { return grid_.size() + 1; }

  /// The components of a frame of the microphones. `scratch` has complex rows for them.
  ConstRows reduce(ConstRows microphones, Rows scratch) const noexcept;
  /// For each band, the matrix that `reduce` applies; null if the components are the microphones.
  const BandMatrix* basis() const { return reduction_ ? &basis_ : nullptr; }
  /// Adds to a covariance of the components that of noise in one microphone.
  void add_own_noise(int microphone, float power, HermitianView covariance) const noexcept;

  /// F: the covariance of the components for one row of a map at unit power.
  ConstHermitianView atom(int index) const {
    return ConstHermitianView(covariances_.rows().slice(index * packed_rows(), packed_rows()));
  }
  /// R += p F, for the rows `powers` of a map, the first of which is that of atom `first`.
  void add_covariance(int first, ConstRows powers, HermitianView r) const noexcept;
  /// R for a whole map.
  void covariance(ConstRows map, HermitianView r) const noexcept;
  /// For each row of a map, the mean diagonal of its covariance.
  ConstRows gains() const { return gains_.rows(); }
  /// For each band, how much an even map's covariance is like that of noise, from 0 to 1.
  const Floats& likeness_to_noise() const { return likeness_to_noise_; }
  /// A component's entry in the steering vectors, conjugated: a complex row for each direction.
  const float* steering(int component) const {
    return steering_.rows().re(component * grid_.size());
  }

 private:
  int packed_rows() const { return HermitianView::rows_for(components_); }
  HermitianView writable_atom(int index) {
    return HermitianView(covariances_.rows().slice(index * packed_rows(), packed_rows()));
  }
  void describe_band(int band, double distance);

  MicArray array_;
  std::vector<int> modelled_;
  DirectionGrid grid_;
  ArraySymmetry symmetry_;
  std::vector<Vec3> folded_grid_;
  int components_;
  std::optional<ComplexBinMatrix> reduction_;
  BandMatrix basis_;
  RowBuffer covariances_;
  RowBuffer gains_;
  RowBuffer steering_;
  Floats likeness_to_noise_;
};

}  // namespace earfield
