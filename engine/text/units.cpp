#include "engine/text/units.h"

#include <algorithm>
#include <array>
#include <numbers>

namespace earfield {
namespace {

struct Unit {
  Measure measure;
  std::string_view symbol;
  double size;
  bool synonym = false;
};

constexpr double kRadian = 180 / std::numbers::pi;

/// Each measure's standard unit comes first.
constexpr auto kUnits = std::to_array<Unit>({
    {Measure::duration, "s", 1},
    {Measure::duration, "ms", 1e-3},
    {Measure::duration, "us", 1e-6},
    {Measure::duration, "min", 60},
    {Measure::duration, "ns", 1e-9, true},
    {Measure::duration, "µs", 1e-6, true},
    {Measure::duration, "millis", 1e-3, true},
    {Measure::duration, "msec", 1e-3, true},
    {Measure::duration, "milliseconds", 1e-3, true},
    {Measure::duration, "microseconds", 1e-6, true},
    {Measure::duration, "nanoseconds", 1e-9, true},
    {Measure::duration, "sec", 1, true},
    {Measure::duration, "seconds", 1, true},
    {Measure::level, "dB", 1},
    {Measure::angle, "deg", 1},
    {Measure::angle, "rad", kRadian},
    {Measure::angle, "°", 1, true},
    {Measure::angle, "degrees", 1, true},
    {Measure::angle, "degree", 1, true},
    {Measure::angle, "radian", kRadian, true},
    {Measure::angle, "radians", kRadian, true},
    {Measure::length, "m", 1},
    {Measure::length, "cm", 1e-2},
    {Measure::length, "mm", 1e-3},
    {Measure::length, "metres", 1, true},
    {Measure::length, "meters", 1, true},
    {Measure::length, "metre", 1, true},
    {Measure::length, "meter", 1, true},
    {Measure::length, "centimetres", 1e-2, true},
    {Measure::length, "centimeters", 1e-2, true},
    {Measure::length, "millimetres", 1e-3, true},
    {Measure::length, "millimeters", 1e-3, true},
    {Measure::frequency, "Hz", 1},
    {Measure::frequency, "kHz", 1e3},
    {Measure::speed, "m/s", 1},
});

}  // namespace

std::string_view standard_unit(Measure measure) {
  const auto* unit = std::ranges::find(kUnits, measure, &Unit::measure);
  return unit == kUnits.end() ? "" : unit->symbol;
}

Names units_of(Measure measure) {
  Names symbols;
  for (const Unit& unit : kUnits) {
    if (unit.measure == measure && !unit.synonym) symbols.emplace_back(unit.symbol);
  }
  if (measure == Measure::duration) symbols.emplace_back("samples");
  if (measure == Measure::level) symbols.emplace_back("x");
  return symbols;
}

std::optional<double> unit_size(Measure measure, std::string_view unit) {
  if (unit.empty()) return 1;
  for (const Unit& known : kUnits) {
    if (known.measure == measure && lower_case(known.symbol) == lower_case(unit)) return known.size;
  }
  return std::nullopt;
}

std::optional<double> parse_quantity(std::string_view text, Measure measure, double rate) {
  text = trimmed(text);
  const auto number = take_number(text);
  if (!number) return std::nullopt;
  const std::string_view unit = trimmed(text);
  if (measure == Measure::duration && (unit == "samples" || unit == "sample"))
    return *number / rate;
  if (measure == Measure::level && unit == "x" && *number >= 0) return 20 * std::log10(*number);
  const auto size = unit_size(measure, unit);
  return size ? std::optional(*number * *size) : std::nullopt;
}

}  // namespace earfield
