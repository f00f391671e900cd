#pragma once

#include <optional>

#include "engine/space/mic_array.h"

namespace earfield {

/// The directions that an array hears alike: mirror images in its plane, or a cone round its line.
class ArraySymmetry {
 public:
  explicit ArraySymmetry(const MicArray& array);

  /// The one that stands for them all: above a level plane, and otherwise in front, or to the left.
  Vec3 folded(Vec3 direction) const noexcept;
  /// Unset unless the array is a line.
  const std::optional<Vec3>& axis() const { return axis_; }

 private:
  std::optional<Vec3> axis_;
  /// Towards the side that is chosen; unset if there is no symmetry.
  std::optional<Vec3> side_;
};

}  // namespace earfield
