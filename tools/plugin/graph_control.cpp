#include "tools/plugin/graph_control.h"

namespace earfield {
namespace {

constexpr double kMostBoostDecibels = 12;
constexpr double kWideRatio = 50;

const Parameter* live_parameter_of(const Step& step, const std::string& name) {
  const std::vector<const Parameter*> live = step.live_parameters();
  const auto found = std::ranges::find(live, name, &Parameter::name);
  return found == live.end() ? nullptr : *found;
}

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

Names live_parameter_names(const Plan& plan) {
  Names names;
  for (const auto& step : plan.steps) {
    for (const Parameter* parameter : step->live_parameters())
      names.push_back(step->name() + "." + parameter->name);
  }
  std::ranges::stable_partition(names, [](const std::string& name) {
    return !name.ends_with(fmt::format(".{}", Bypass::kParameter));
  });
  return names;
}

std::optional<GraphControl> GraphControl::find(const Plan& plan, const std::string& name) {
  const std::size_t dot = name.rfind('.');
  GraphControl control;
  control.step_ = plan.find(name.substr(0, dot));
  if (control.step_ == nullptr) return {};
  const Step& step = *control.step_;
  const Parameter* parameter = live_parameter_of(step, name.substr(dot + 1));
  if (parameter == nullptr) return {};
  control.parameter_ = parameter;
  control.own_ = step.live_value(*parameter);
  if (const Parameter* choice = live_parameter_of(step, parameter->chooses.first)) {
    control.choice_ = choice;
    control.chosen_ = static_cast<double>(
        std::ranges::find(choice->choices, parameter->chooses.second) - choice->choices.begin());
  }
  return control;
}

void GraphControl::move_to(float position) noexcept {
  if (!std::isfinite(position) || std::exchange(position_, position) == position) return;
  step_->set_live_value(parameter(), value_at(position, parameter(), own_));
  if (choice_ != nullptr) step_->set_live_value(*choice_, chosen_);
}

}  // namespace earfield
