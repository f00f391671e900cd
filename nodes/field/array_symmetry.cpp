#include "nodes/field/array_symmetry.h"

namespace earfield {
namespace {

/// Microphones within this of a line or a plane are on it.
constexpr double kOnItMetres = 0.002;

Vec3 across(Vec3 v, Vec3 axis) { return v - dot(v, axis) * axis; }

}  // namespace

ArraySymmetry::ArraySymmetry(const MicArray& array) {
  if (array.flat()) side_ = kUp;
  if (array.directional()) return;
  std::vector<Vec3> offsets(array.size());
  for (int m = 0; m < array.size(); ++m) offsets[m] = array[m].position - array.centre();
  const Vec3 axis = unit(std::ranges::max(offsets, {}, norm));
  for (Vec3& offset : offsets) offset = across(offset, axis);
  const Vec3 widest = std::ranges::max(offsets, {}, norm);
  if (norm(widest) < kOnItMetres) {
    axis_ = axis;
    side_ = unit(across(std::abs(axis.x) < 0.9 ? kFront : kLeft, axis));
    return;
  }
  const Vec3 normal = unit(cross(axis, widest));
  if (side_ || std::ranges::any_of(offsets, [&](Vec3 offset) {
        return std::abs(dot(offset, normal)) > kOnItMetres;
      }))
    return;
  const double facing =
      std::abs(normal.z) > 0.7 ? normal.z : (std::abs(normal.x) > 0.1 ? normal.x : normal.y);
  side_ = std::copysign(1, facing) * normal;
}

Vec3 ArraySymmetry::folded(Vec3 direction) const noexcept {
  if (!side_) return direction;
  if (axis_) return dot(direction, *axis_) * *axis_ + norm(across(direction, *axis_)) * *side_;
  return direction - 2 * std::min(0.0, dot(direction, *side_)) * *side_;
}

}  // namespace earfield
