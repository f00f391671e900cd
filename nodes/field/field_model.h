#pragma once

#include <memory>
#include <optional>

#include "engine/dsp/stft.h"
#include "nodes/field/array_mirrors.h"
#include "nodes/field/array_symmetry.h"
#include "nodes/field/atom_table.h"
#include "nodes/field/direction_grid.h"

namespace earfield {

class ArrayComponents;

/// How an array hears a field of uncorrelated waves, one from each direction of a grid, and noise.
///
/// A *map* is a row of bands for each direction with its power, and a last row for the noise.
/// The model is of the array's components, and is worked on a strip of bands at a time.
class FieldModel final : public Bands {
 public:
  struct Options {
    int most_components;
    /// Of the sources, in metres.
    double distance;
    /// The share of the power by which the array may fall short of a symmetry that is used.
    double asymmetry;
    int frames_per_estimate;
  };

  FieldModel(const MicArray& array, const Framing& framing, double rate, Options options);
  ~FieldModel() override;

  const MicArray& array() const { return array_; }
  const DirectionGrid& grid() const { return grid_; }
  /// One direction for all those that the array hears alike; and that of each of the grid's.
  Vec3 folded(Vec3 direction) const noexcept { return symmetry_.folded(direction); }
  const std::vector<Vec3>& folded_grid() const { return folded_grid_; }
  const ArraySymmetry& symmetry() const { return symmetry_; }
  const ArrayComponents& components() const { return *components_; }
  /// The number of components.
  int size() const { return size_; }
  /// A map may be repeated for up to so many frames.
  int frames_per_estimate() const { return frames_per_estimate_; }
  /// The rows of a map.
  int atoms() const { return grid_.size() + 1; }
  /// For each direction, its place among the slots of the table.
  const std::vector<int>& slots() const { return orbits_.slots; }

  const AtomTable& table() const { return *table_; }
  /// The steering vectors: a row for each orbit's first direction, and a column for each component.
  const StripMatrix& steering(int strip) const { return steering_[strip]; }
  /// For each row of a map, the mean diagonal of its covariance.
  ConstRows gains() const { return gains_.rows(); }
  /// The same for one strip of bands, with a row for each orbit.
  ConstRows orbit_gains(int strip) const {
    const auto orbits = static_cast<int>(orbits_.leaders.size());
    return orbit_gains_.rows().slice(strip * orbits, orbits);
  }
  /// For each band, how much an even map's covariance is like that of noise, from 0 to 1.
  const Floats& likeness_to_noise() const { return likeness_to_noise_; }
  /// Roughly, of one sum over a strip's atoms and one inverse.
  std::int64_t flops_in_strip() const {
    return std::int64_t{2} * kStrip * size_ * size_ * (std::ssize(orbits_.leaders) + 4 * size_);
  }

 private:
  void describe_band(int band, const MicArray& modelled, double distance);

  MicArray array_;
  int frames_per_estimate_;
  DirectionGrid grid_;
  ArraySymmetry symmetry_;
  std::vector<Vec3> folded_grid_;
  ArrayMirrors::Orbits orbits_;
  std::unique_ptr<ArrayComponents> components_;
  int size_ = 0;
  std::optional<AtomTable> table_;
  std::vector<StripMatrix> steering_;
  RowBuffer gains_;
  RowBuffer orbit_gains_;
  Floats likeness_to_noise_;
};

}  // namespace earfield
