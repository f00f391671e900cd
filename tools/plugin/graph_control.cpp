#include "tools/plugin/graph_control.h"

#include <ranges>

namespace earfield {
namespace {

constexpr double kMostBoostDecibels = 12;
constexpr double kWideRatio = 50;

std::pair<double, double> range_of(const Parameter& parameter, double own) {
  if (parameter.form == Form::flag) return {0, 1};
  if (parameter.form == Form::choice) return {0, std::ssize(parameter.choices) - 1};
  const double reach = std::max(1.0, std::abs(own));
  const double least = std::isfinite(parameter.least) ? parameter.least : own - reach;
  const double most = std::isfinite(parameter.most) ? parameter.most : own + reach;
  return {least,
          parameter.measure == Measure::level ? std::min(most, own + kMostBoostDecibels) : most};
}

}  // namespace

double value_at(double position, const Parameter& parameter, double own) {
  const auto [least, most] = range_of(parameter, own);
  const double end = position < 0 ? least : most;
  const double part = std::min(std::abs(position), 1.0);
  if (parameter.form != Form::number) return std::round(std::lerp(own, end, part));
  const bool wide = least > 0 && most > kWideRatio * least;
  return std::clamp(wide ? own * std::pow(end / own, part) : std::lerp(own, end, part), least,
                    most);
}

Names live_parameter_names(const Plan& plan, bool whole_numbers) {
  Names names;
  Names later;
  for (const auto& step : plan.steps | std::views::reverse) {
    for (const Parameter* parameter : step->live_parameters()) {
      const bool whole = parameter->form == Form::integer;
      if (whole && !whole_numbers) continue;
      (whole || parameter->name == Bypass::kParameter ? later : names)
          .push_back(step->name() + "." + parameter->name);
    }
  }
  names.insert(names.end(), later.begin(), later.end());
  return names;
}

std::optional<GraphControl> GraphControl::find(const Plan& plan, const std::string& name) {
  const std::size_t dot = name.rfind('.');
  GraphControl control;
  control.step_ = plan.find(name.substr(0, dot));
  if (control.step_ == nullptr) return {};
  const Step& step = *control.step_;
  const Parameter* parameter = step.live_parameter(name.substr(dot + 1));
  if (parameter == nullptr) return {};
  control.parameter_ = parameter;
  control.own_ = step.live_value(*parameter);
  if (const Parameter* choice = step.live_parameter(parameter->chooses.first)) {
    control.choice_ = choice;
    control.unchosen_ = step.live_value(*choice);
    control.chosen_ = static_cast<double>(
        std::ranges::find(choice->choices, parameter->chooses.second) - choice->choices.begin());
  }
  return control;
}

void GraphControl::move_all(std::span<const std::optional<GraphControl>> controls,
                            std::span<const float> positions) noexcept {
  const auto moved = [&](std::size_t i) { return controls[i] && std::abs(positions[i]) > 0; };
  for (const std::optional<GraphControl>& control : controls) {
    if (!control) continue;
    control->step_->set_live_value(*control->parameter_, control->own_);
    if (control->choice_ != nullptr)
      control->step_->set_live_value(*control->choice_, control->unchosen_);
  }
  for (std::size_t i = 0; i < controls.size(); ++i) {
    if (moved(i) && controls[i]->choice_ != nullptr)
      controls[i]->step_->set_live_value(*controls[i]->choice_, controls[i]->chosen_);
  }
  for (std::size_t i = 0; i < controls.size(); ++i) {
    if (!moved(i)) continue;
    const GraphControl& control = *controls[i];
    control.step_->set_live_value(*control.parameter_,
                                  value_at(positions[i], *control.parameter_, control.own_));
  }
}

}  // namespace earfield
