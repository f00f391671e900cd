#pragma once

#include <optional>
#include <string_view>

namespace earfield {

constexpr double kSecondsInHour = 3600;
constexpr double kSecondsInDay = 24 * kSecondsInHour;

/// Seconds since midnight, from "10:00:01.5", "2024-05-01T10:00:01Z" and the like.
std::optional<double> parse_time_of_day(std::string_view text);

}  // namespace earfield
