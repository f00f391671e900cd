#pragma once

#include "engine/graph/tick.h"
#include "nodes/field/absences.h"
#include "nodes/field/direction_weights.h"
#include "nodes/field/filter_smoother.h"

namespace earfield {

/// Turns an array's spectra into those that other receivers would have had in the mapped field.
///
/// With A the array's steering vectors, H the receivers' responses, G the weights and P the map, it
/// is the multichannel Wiener filter: y = W x, with W = Cyx Cx^-1, Cyx = H G P A^H and Cx = A P A^H
/// + noise. A direction that stands out is given its own H; what is spread evenly meets the linear
/// least-squares filter.
class FieldDecoder {
 public:
  struct Options {
    int outputs;
    /// Further receivers, after the outputs, whose filters are designed but not applied.
    int probes = 0;
    double below = 0;
    /// Among the node's inputs.
    int first_weights = 2;
  };

  static Parameter below_parameter();
  static std::vector<Port> ports();

  /// `setup` has the microphones and their map as its first inputs.
  FieldDecoder(const Setup& setup, Options options);

  const FieldModel& model() const { return *model_; }

  /// Calls `add(direction, share)` for the one or two directions that a row of the map stands for.
  template <class Add>
  void for_each_mirror(int row, const Add& add) const {
    const Vec3 direction = model_->grid().directions[row];
    const bool twofold = model_->grid().mirrored && direction.z > 0;
    add(direction, twofold ? 1 - below_ : 1);
    if (twofold) add(Vec3{direction.x, direction.y, -direction.z}, below_);
  }

  /// H: the complex row of an output for a row of the map.
  Rows response(int output, int row) {
    return complex_row(responses_.rows(), output * model_->grid().size() + row);
  }

  /// The same gain in every band.
  void add_to_response(int output, int row, float gain) {
    for (float& value : response(output, row).row(0)) value += gain;
  }

  void process(const Tick& tick, Rows out) noexcept {
    design(tick);
    apply(tick, out);
  }

  // Its two halves, and what may be done between them.

  void design(const Tick& tick) noexcept;
  /// G^2 P: the directions' rows of the map, as the receivers are to hear them.
  ConstRows wanted_power(const Tick& tick) noexcept { return weights_.applied(tick.in[1], 2); }
  /// Adds to a real row the power that a receiver's estimate has: its entry of W Cyx^H.
  void add_predicted_power(int receiver, float* power) noexcept;
  /// By a real row.
  void scale_filters(int output, const float* gains) noexcept;
  void apply(const Tick& tick, Rows out) noexcept;

  /// After `process`, takes the part that it could predict off the outputs' covariance:
  /// Cy -= W Cyx^H.
  void subtract_predicted(HermitianView cy) noexcept;

 private:
  /// Into `shares_`, the map at unit power.
  void normalise(ConstRows map) noexcept;
  /// The rows of Cyx for this output and the next.
  void correlate_pair(int first, ConstRows wanted) noexcept;

  std::shared_ptr<const FieldModel> model_;
  Absences absences_;
  WeightReader weights_;
  int outputs_;
  int receivers_;
  float below_;
  RowBuffer responses_;
  RowBuffer weighted_;
  HermitianBuffer cx_;
  Floats power_;
  RowBuffer shares_;
  RowBuffer sums_;
  Correlation correlation_;
  BandMatrix cx_inverse_;
  BandMatrix cyx_;
  BandMatrix w_;
  /// The same from the microphones, if those are reduced.
  BandMatrix unreduced_;
  FilterSmoother smoother_;
  ComplexBinMatrix bin_filters_;
};

}  // namespace earfield
