#pragma once

#include "engine/graph/plan.h"

namespace earfield {

/// The value of a live parameter for a host's control at `position`: `own` at 0, and the ends of
/// its range at -1 and 1. A level rises by 12 dB at most, and a wide range is logarithmic.
double value_at(double position, const Parameter& parameter, double own);

/// The live parameters of a plan, as "node.parameter". They start at the output, so that like
/// graphs have like controls; bypasses come last, and so do any `whole_numbers`, such as a solo's.
Names live_parameter_names(const Plan& plan, bool whole_numbers = true);

/// Joins one of the host's controls to a live parameter. The plan must outlive it.
class GraphControl {
 public:
  /// Nothing if the plan has no live parameter of that name.
  static std::optional<GraphControl> find(const Plan& plan, const std::string& name);

  /// The audio thread. The values then follow from the positions alone, and not from how they came
  /// about, so that a bounce has those that were heard.
  static void move_all(std::span<const std::optional<GraphControl>> controls,
                       std::span<const float> positions) noexcept;

  const Parameter& parameter() const { return *parameter_; }
  double own_value() const { return own_; }
  double value() const { return step_->live_value(parameter()); }

 private:
  Step* step_ = nullptr;
  const Parameter* parameter_ = nullptr;
  double own_ = 0;
  /// As Parameter::chooses has it: a choice that is made while the control is off its centre.
  const Parameter* choice_ = nullptr;
  double chosen_ = 0;
  double unchosen_ = 0;
};

}  // namespace earfield
