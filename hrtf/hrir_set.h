#pragma once

#include <memory>
#include <vector>

#include "hrtf/hrir_table.h"

namespace earfield {

class File;
struct SofaResponses;

/// Responses for any direction at one sample rate, with the gain and delays of the measurements.
///
/// Averaging responses that arrive at different times would comb-filter them. So they are kept
/// with their onsets aligned, and the shapes and the arrival times are interpolated apart.
/// A set never changes, so threads may share it.
class HrirSet {
 public:
  /// One thread's working memory, which also holds the result.
  struct Scratch {
    Floats blend;
    RowBuffer ears;
  };

  /// The least that the set needs, or one that is the same for all sets.
  enum class Latency { least, common };

  HrirSet(const SofaResponses& measured, double rate, Latency latency = Latency::least);
  explicit HrirSet(HrirTable table);

  enum class Equalisation { none, diffuse_field };

  /// The free-field set of an HrirBank. Throws UserError for the responses of a room.
  static std::shared_ptr<const HrirSet> load(const File& file, double rate,
                                             Equalisation equalisation = Equalisation::none);

  double rate() const { return rate_; }
  int taps() const { return taps_; }
  /// Samples added before every response, so that the earliest has room to ring before its onset.
  int latency() const { return latency_; }
  /// The root of the energy of the frontal response, averaged over the ears.
  double frontal_gain() const;

  /// The sample of a response at which the sound reaches an ear, but for a constant.
  double arrival(Vec3 direction, int ear) const noexcept;
  /// The sample at which a frontal response starts.
  double frontal_onset() const;
  /// How much of a direction's response is made up, for want of measurements: from 0 to 1.
  double guessed(Vec3 direction) const noexcept;

  Scratch make_scratch() const;
  /// Rows of `taps()` for the left and right ears, for a unit vector in the head's axes.
  ConstRows response(Vec3 direction, double gain, Scratch& scratch) const noexcept;

 private:
  void align(const SofaResponses& measured, int spare_directions);
  void fill_gap(int index, Vec3 direction, const std::vector<Vec3>& measured);
  void set_margin();

  double rate_;
  int measured_;
  int taps_ = 0;
  int latency_ = 0;
  /// Two rows for each corner of the mesh.
  RowBuffer aligned_;
  /// The delay in samples, often negative, that puts each row back in its place.
  std::vector<double> shifts_;
  /// Zeros before a blend, for the largest shift to read.
  int margin_ = 0;
  SphereMesh mesh_;
};

}  // namespace earfield
