#pragma once

#include <optional>

#include "engine/text/words.h"

namespace earfield {

/// A number that a tracker can send, in our axes, in degrees or metres.
enum class PoseField { yaw, pitch, roll, qw, qx, qy, qz, x, y, z };

/// What the numbers at one OSC address mean.
struct OscMapping {
  struct Number {
    /// Unset for one that is passed over.
    std::optional<PoseField> field;
    double factor = 1;
  };

  /// "/head=pitch,-yaw:rad,_,x:cm". Throws UserError.
  static OscMapping parse(const std::string& text);

  std::string address;
  std::vector<Number> numbers;
  /// Whether the rotation is the scene's: the inverse of the head's.
  bool of_scene = false;
};

/// The kinds of tracker that are known by name.
const Names& tracker_profiles();

/// Those of ADM-OSC, and of `profiles`. Throws UserError if two of them differ over an address.
std::vector<OscMapping> mappings_of(const Names& profiles, double adm_metres);

/// The profiles that have an address.
Names profiles_with(const std::string& address);

}  // namespace earfield
