#pragma once

#include "nodes/xtc/plant.h"

namespace earfield {

/// Song et al.'s adaptive design: white noise is played through the plant, and the least-mean-
/// squares rule moves the filters until each ear hears only its own input.
class LmsDesign {
 public:
  explicit LmsDesign(int taps);

  /// Writes `taps` into row 2 speaker + input of `filters`, for a target of `gain`, `delay` samples
  /// after the plant's origin. The same plant gives the same filters.
  void design(const Plant& plant, int delay, float gain, Rows filters) noexcept;

 private:
  int taps_;
  Floats noise_;
  /// The noise through each path of the plant.
  RowBuffer heard_;
};

}  // namespace earfield
