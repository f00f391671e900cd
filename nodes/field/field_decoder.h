#pragma once

#include "engine/graph/tick.h"
#include "nodes/field/absences.h"
#include "nodes/field/filter_smoother.h"

namespace earfield {

/// Turns an array's spectra into those that other receivers would have had in the mapped field.
///
/// With A the array's responses, H the receivers' and P the map, it is the estimate of least mean
/// squared error, H P A^H (A P A^H + noise)^-1 x. A direction that stands out is given its own H;
/// what is spread evenly meets the linear least-squares filter.
class FieldDecoder {
 public:
  static Parameter below_parameter();

  /// `setup` has the microphones and their map as its inputs.
  FieldDecoder(const Setup& setup, int outputs);

  const FieldModel& model() const { return *model_; }

  /// Calls `add(direction, share)` for the one or two directions that a row of the map stands for.
  template <class Add>
  void for_each_meaning(int row, const Add& add) const {
    const Vec3 direction = model_->grid().directions[row];
    const bool twofold = model_->grid().mirrored && direction.z > 0;
    add(direction, twofold ? 1 - below_ : 1);
    if (twofold) add(Vec3{direction.x, direction.y, -direction.z}, below_);
  }

  /// H: the complex row of an output for a row of the map.
  float* response(int output, int row) {
    return responses_.rows().re(output * model_->grid().size() + row);
  }

  /// `tick` has the microphones and their map as its inputs.
  void process(const Tick& tick, Rows out) noexcept;

  /// After `process`, takes the part that it could predict off the packed covariance of the
  /// outputs.
  void subtract_predicted(Rows packed) noexcept;

 private:
  /// The rows of H P A^H for this output and the next.
  void correlate_pair(int first) noexcept;
  std::shared_ptr<const FieldModel> model_;
  Absences absences_;
  int outputs_;
  float below_;
  RowBuffer responses_;
  RowBuffer weighted_;
  RowBuffer packed_;
  Floats power_;
  RowBuffer shares_;
  RowBuffer sums_;
  BandMatrix inverse_;
  BandMatrix cross_;
  BandMatrix filters_;
  /// The same from the microphones, if those are reduced.
  BandMatrix unreduced_;
  FilterSmoother smoother_;
  ComplexBinMatrix bin_filters_;
};

}  // namespace earfield
