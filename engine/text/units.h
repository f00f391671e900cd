#pragma once

#include <cmath>
#include <optional>
#include <string_view>

#include "engine/text/words.h"

namespace earfield {

/// What a number measures. Its standard unit is seconds, dB, degrees, metres, hertz or m/s.
enum class Measure { none, duration, level, angle, length, frequency, speed };

/// The standard unit's symbol; empty for Measure::none.
std::string_view standard_unit(Measure measure);

/// The symbols that may follow a number.
Names units_of(Measure measure);

/// Standard units in one `unit`, or nothing if that is not a linear unit of this measure.
std::optional<double> unit_size(Measure measure, std::string_view unit);

/// "21.3ms", "-6 dB", "0.5x", "128samples" or a bare number, in the standard unit.
std::optional<double> parse_quantity(std::string_view text, Measure measure, double rate);

inline double amplitude_of(double decibels) { return std::pow(10.0, decibels / 20); }
inline double power_of(double decibels) { return std::pow(10.0, decibels / 10); }

}  // namespace earfield
