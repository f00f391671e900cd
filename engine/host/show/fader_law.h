#pragma once

#include <array>

#include "engine/host/show/controls.h"

namespace earfield {

/// The range and the taper of a control's fader, on the panel and on a MIDI controller alike.
///
/// A gain reaches 12 dB above unity, or above the graph's own value, with a console's taper. An
/// azimuth has one turn, a wide range is logarithmic, and times and lengths are finest near zero.
class FaderLaw {
 public:
  /// The values at equal steps of its travel, from the least. Between them it is linear.
  using Marks = std::array<double, 21>;

  /// `own` is the value that the graph gives the control.
  FaderLaw(const Control& control, double own);

  const Marks& marks() const { return marks_; }
  /// Whether it runs from the last mark to the first, as an azimuth does, so that right is right.
  bool reversed() const { return circular_; }
  /// Positions run from 0 to 1.
  double value_at(double position) const;
  double position_of(double value) const;

 private:
  Marks marks_{};
  bool whole_;
  bool circular_;
};

}  // namespace earfield
