#include "engine/io/time_of_day.h"

#include <algorithm>

#include "engine/io/table_heading.h"

namespace earfield {
namespace {

/// Takes the digits off the front, and says how many there were.
double take_digits(std::string_view& text, std::size_t& count) {
  const std::size_t length = std::min(text.find_first_not_of("0123456789"), text.size());
  const double number = parse_number(text.substr(0, length)).value_or(0);
  text.remove_prefix(length);
  count = length;
  return number;
}

/// Of what follows a time: "+02:00", " -0700", "Z".
double zone_seconds(std::string_view rest) {
  const std::size_t sign = rest.find_first_of("+-");
  if (sign == std::string_view::npos) return 0;
  const std::string digits = heading_key(rest.substr(sign)) + "00";
  return (rest[sign] == '-' ? -1 : 1) *
         (parse_number(digits.substr(0, 2)).value_or(0) * kSecondsInHour +
          parse_number(digits.substr(2, 2)).value_or(0) * 60);
}

}  // namespace

std::optional<double> parse_time_of_day(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos) return {};
  text.remove_prefix(text.substr(0, colon).find_last_not_of("0123456789") + 1);
  double seconds = 0;
  int parts = 0;
  for (bool more = true; more; ++parts) {
    std::size_t digits = 0;
    seconds = 60 * seconds + take_digits(text, digits);
    if (digits == 0 || digits > 4) return {};
    more = parts < 2 && text.starts_with(':');
    if (more) text.remove_prefix(1);
  }
  if (text.find_first_of(".,:") == 0) {
    text.remove_prefix(1);
    std::size_t digits = 0;
    const double fraction = take_digits(text, digits);
    seconds += fraction / std::pow(10.0, digits);
  }
  const std::string rest = lower_case(trimmed(text));
  if (rest.starts_with("am") || rest.starts_with("pm"))
    seconds = std::fmod(seconds, kSecondsInDay / 2) + (rest[0] == 'p' ? kSecondsInDay / 2 : 0);
  return seconds - zone_seconds(rest);
}

}  // namespace earfield
