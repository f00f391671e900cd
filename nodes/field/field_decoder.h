#pragma once

#include "engine/dsp/bin_matrix.h"
#include "engine/graph/tick.h"
#include "nodes/field/direction_weights.h"
#include "nodes/field/filter_smoother.h"

namespace earfield {

class Absences;

/// Receivers whose responses H differ from band to band, in twos. A decoder calls it for each strip
/// of bands, and for different strips from different threads at once.
class ReceiverPairs {
 public:
  virtual ~ReceiverPairs() = default;

  /// Writes G P H to `sums`, two complex strips in the slot of each direction. `powers` has a strip
  /// of P for each, and `gains` its G.
  virtual void weigh(int strip, int pair, const float* powers, const float* gains,
                     float* sums) noexcept = 0;
  /// Takes the covariance that the pair's estimates have, W Cyx^H. It and P were over the strip
  /// `level`.
  virtual void take_predicted(int strip, int pair, const StripMatrix& covariance,
                              const float* level) noexcept = 0;
};

/// Turns an array's spectra into those that other receivers would have had in the mapped field.
///
/// With A the array's steering vectors, H the receivers' responses, G the weights and P the map, it
/// is the multichannel Wiener filter: y = W x, with W = Cyx Cx^-1, Cyx = H G P A^H and Cx = A P A^H
/// + noise. A direction that stands out is given its own H; what is spread evenly meets the linear
/// least-squares filter.
class FieldDecoder {
 public:
  struct Options {
    /// Receivers that have one gain for each direction.
    int outputs = 0;
    /// With no such outputs, these are the outputs. Otherwise their filters are not applied.
    int pairs = 0;
    double below = 0;
    /// Among the node's inputs.
    int first_weights = 2;
  };

  static Parameter below_parameter();
  static std::vector<Port> ports();

  /// `setup` has the microphones and their map as its first inputs.
  FieldDecoder(const Setup& setup, Options options);
  ~FieldDecoder();

  const FieldModel& model() const { return *model_; }

  /// Calls `add(direction, share)` for the one or two directions that a row of the map stands for.
  template <class Add>
  void for_each_mirror(int row, const Add& add) const {
    const Vec3 direction = model_->grid().directions[row];
    const bool twofold = model_->grid().mirrored && direction.z > 0;
    add(direction, twofold ? 1 - below_ : 1);
    if (twofold) add(Vec3{direction.x, direction.y, -direction.z}, below_);
  }

  /// H: an output's gain for a row of the map.
  float& response(int output, int row) { return responses_[output][model_->slots()[row]]; }

  void process(const Tick& tick, Rows out) noexcept {
    if (has_new_map(tick)) design(tick, nullptr);
    apply(tick, out);
  }

  // Its steps, and what may be done between them.

  /// Once in each frame. False if the map is repeated, so that the filters can be too.
  bool has_new_map(const Tick& tick) noexcept;
  /// It may follow a repeated map too, and then costs less.
  void design(const Tick& tick, ReceiverPairs* pairs) noexcept;
  /// G^2 P: the directions' rows of the map, as the receivers are to hear them.
  ConstRows wanted_power(const Tick& tick) noexcept { return weights_.applied(tick.in[1]); }
  /// By a real row.
  void scale_filters(int output, const float* gains) noexcept;
  void apply(const Tick& tick, Rows out) noexcept;

 private:
  struct Lane;

  void design_strip(const Tick& tick, int strip, ReceiverPairs* pairs, Lane& lane) noexcept;
  /// Into the lane, a strip of the map at unit power.
  void normalise(ConstRows map, int strip, Lane& lane) const noexcept;
  /// The rows of Cyx for a few outputs from this one on, and those for a pair.
  void correlate_outputs(int strip, int first, Lane& lane) const noexcept;
  void correlate_pair(int strip, int pair, ReceiverPairs& pairs, Lane& lane) const noexcept;

  std::shared_ptr<const FieldModel> model_;
  std::unique_ptr<const Absences> absences_;
  WeightReader weights_;
  int pairs_;
  float below_;
  /// By slots: each output's H, and G.
  RowBuffer responses_;
  Floats gains_;
  std::vector<int> empty_slots_;
  std::vector<Lane> lanes_;
  /// For each strip of bands.
  std::vector<StripMatrix> cx_inverses_;
  /// The last row of the map that was last designed for, and the frames since.
  Floats last_noise_;
  int repeats_;
  /// From the microphones, by bands and by bins. Each band has components of its own, so only
  /// filters on the microphones can be smoothed.
  ComplexBinMatrix band_filters_;
  FilterSmoother smoother_;
  ComplexBinMatrix bin_filters_;
};

}  // namespace earfield
