#include "engine/graph/schedule.h"

#include "engine/graph/step.h"

namespace earfield {

double Ramp::at(std::int64_t tick) const noexcept {
  if (tick >= end()) return to;
  if (tick <= start) return from;
  const double part = static_cast<double>(tick - start) / static_cast<double>(ticks);
  switch (curve) {
    case Curve::logarithmic:
      return from * std::pow(to / from, part);
    case Curve::circular:
      return std::remainder(from + part * std::remainder(to - from, 360), 360);
    case Curve::straight:
      break;
  }
  return std::lerp(from, to, part);
}

std::optional<double> field_of(const ObjectControl& object, ObjectField field) noexcept {
  switch (field) {
    case ObjectField::azimuth:
      return object.azimuth_degrees;
    case ObjectField::elevation:
      return object.elevation_degrees;
    case ObjectField::distance:
      return object.distance;
    case ObjectField::gain:
      return std::max(20 * std::log10(object.gain), kSilentObjectDecibels);
    case ObjectField::mute:
      break;
  }
  return object.muted ? 1 : 0;
}

void set_field(ObjectControl& object, ObjectField field, std::optional<double> value) noexcept {
  const double number = value.value_or(0);
  switch (field) {
    case ObjectField::azimuth:
      object.azimuth_degrees = value;
      break;
    case ObjectField::elevation:
      object.elevation_degrees = value;
      break;
    case ObjectField::distance:
      object.distance = value;
      break;
    case ObjectField::gain:
      object.gain = number > kSilentObjectDecibels ? amplitude_of(number) : 0;
      break;
    case ObjectField::mute:
      object.muted = number != 0;
      break;
  }
}

void Lane::move_parameters(std::int64_t tick) const noexcept {
  const double value = ramp.at(tick);
  for (const auto& [step, parameter] : parameters)
    step->set_live_value(*parameter, std::clamp(value, parameter->least, parameter->most));
}

void Lane::move_object(std::int64_t tick, Objects& objects) const noexcept {
  if (!object) return;
  set_field(objects.controls[*object], field,
            releases && tick >= ramp.end() ? std::nullopt : std::optional(ramp.at(tick)));
}

}  // namespace earfield
