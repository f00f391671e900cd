#include "engine/host/show/fader_law.h"

namespace earfield {
namespace {

constexpr double kHeadroomDecibels = 12;
constexpr double kWideRatio = 50;
constexpr double kUsualMetres = 10;
/// Decibels below the top at each mark but the lowest: unity is at three quarters of the travel.
constexpr std::array<double, 20> kConsoleTaper{72,   60,   52,   46,   42, 38,  34,  30,  27,  24,
                                               21.6, 19.2, 16.8, 14.4, 12, 9.6, 7.2, 4.8, 2.4, 0};

std::pair<double, double> travel_of(const Control& control, double own) {
  const Parameter& parameter = *control.parameter;
  if (parameter.form == Form::flag) return {0, 1};
  if (parameter.form == Form::choice) return {0, std::ssize(parameter.choices) - 1};
  if (control.is_circular()) return {-180, 180};
  const double reach = std::max(1.0, std::abs(own));
  const double least = std::isfinite(parameter.least) ? parameter.least : own - reach;
  double most = std::isfinite(parameter.most) ? parameter.most : own + reach;
  if (parameter.measure == Measure::level && least < 0)
    most = std::min(most, std::max(own, 0.0) + kHeadroomDecibels);
  if (parameter.measure == Measure::length)
    most = std::min(most, std::max({kUsualMetres, 2 * own, 2 * least}));
  // These count what the node has, and not what any node of its type might.
  if (const Step* step = control.step.get()) {
    if (step->type().name == "switch" && parameter.name == "select")
      most = static_cast<double>(step->inputs().size());
    if (step->type().name == "place" && parameter.name == "solo")
      most = step->outputs()[0]->stream().size();
  }
  return {least, most};
}

}  // namespace

FaderLaw::FaderLaw(const Control& control, double own)
    : whole_(!control.fades()), circular_(control.is_circular()) {
  const auto [least, most] = travel_of(control, own);
  const Measure measure = whole_ ? Measure::none : control.parameter->measure;
  for (std::size_t i = 1; i < marks_.size(); ++i) {
    const double position = static_cast<double>(i) / (marks_.size() - 1);
    if (measure == Measure::level && most - least > kConsoleTaper[0]) {
      marks_[i] = most - kConsoleTaper[i - 1];
    } else if (!whole_ && least > 0 && most > kWideRatio * least) {
      marks_[i] = least * std::pow(most / least, position);
    } else if (measure == Measure::duration || measure == Measure::length) {
      marks_[i] = std::lerp(least, most, position * position);
    } else {
      marks_[i] = std::lerp(least, most, position);
    }
  }
  marks_.front() = least;
  marks_.back() = most;
}

double FaderLaw::value_at(double position) const {
  if (reversed()) position = 1 - position;
  const double place = std::clamp(position, 0.0, 1.0) * (marks_.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), marks_.size() - 2);
  const double value =
      std::lerp(marks_[below], marks_[below + 1], place - static_cast<double>(below));
  return whole_ ? std::round(value) : value;
}

double FaderLaw::position_of(double value) const {
  if (circular_) value = std::remainder(value, 360);
  double position = value > marks_.front() ? 1 : 0;
  if (value > marks_.front() && value < marks_.back()) {
    const auto below = std::ranges::upper_bound(marks_, value) - marks_.begin() - 1;
    const double part = (value - marks_[below]) / (marks_[below + 1] - marks_[below]);
    position = (static_cast<double>(below) + part) / (marks_.size() - 1);
  }
  return reversed() ? 1 - position : position;
}

}  // namespace earfield
