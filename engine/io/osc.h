#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace earfield {

struct OscMessage {
  std::string address;
  /// Integers, floats and booleans alike; all finite.
  std::vector<double> numbers;
  std::vector<std::string> texts;
  /// False if it is malformed, or has a number that is not finite or an argument of another type,
  /// such as a blob. An impulse and a nil count as no argument.
  bool readable = true;

  bool has_arguments() const { return !readable || !numbers.empty() || !texts.empty(); }
};

/// The messages in a packet, with bundles opened and their times ignored. Nothing if the packet
/// cannot be taken apart.
std::optional<std::vector<OscMessage>> decode_osc(std::span<const std::byte> packet);

/// Its numbers go as floats, or as `integers`, and then its texts.
std::vector<std::byte> encode_osc(const OscMessage& message, bool integers = false);

/// Whether one part of an address fits a pattern with OSC's `*`, `?`, `[1-4]` and `{1,5}`.
bool osc_matches(std::string_view pattern, std::string_view part);

}  // namespace earfield
