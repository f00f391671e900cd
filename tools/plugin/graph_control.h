#pragma once

#include "engine/graph/plan.h"

namespace earfield {

/// The value of a live parameter for a host's control at `position`: `own` at 0, and the ends of
/// its range at -1 and 1. A level rises by 12 dB at most, and a wide range is logarithmic.
double value_at(double position, const Parameter& parameter, double own);

/// The live parameters of a plan, as "node.parameter", with the bypasses last.
Names live_parameter_names(const Plan& plan);

/// Joins one of the host's controls to a live parameter. The plan must outlive it.
class GraphControl {
 public:
  /// Nothing if the plan has no live parameter of that name.
  static std::optional<GraphControl> find(const Plan& plan, const std::string& name);

  /// The audio thread.
  void move_to(float position) noexcept;

  const Parameter& parameter() const { return *parameter_; }
  double own_value() const { return own_; }
  double value() const { return step_->live_value(parameter()); }

 private:
  Step* step_ = nullptr;
  const Parameter* parameter_ = nullptr;
  double own_ = 0;
  /// As Parameter::chooses has it: a choice that is made once the control has moved.
  const Parameter* choice_ = nullptr;
  double chosen_ = 0;
  float position_ = 0;
};

}  // namespace earfield
