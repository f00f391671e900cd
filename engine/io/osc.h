#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace earfield {

struct OscMessage {
  std::string address;
  /// Integers, floats and booleans alike; all finite.
  std::vector<double> numbers;
  std::vector<std::string> texts;
};

/// The messages in a packet, with bundles opened and their times ignored. Nothing if any part
/// is malformed, is not finite, or is of a type that is neither a number nor text.
std::optional<std::vector<OscMessage>> decode_osc(std::span<const std::byte> packet);

}  // namespace earfield
