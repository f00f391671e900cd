#pragma once

#include <Eigen/Core>

#include "faust/strips.h"

namespace earfield {

/// For arithmetic on single strips, between the kernels.
using StripArray = Eigen::Array<float, kStrip, 1>;

inline auto strip_at(float* first) { return StripArray::MapAligned(first); }
inline auto strip_at(const float* first) { return StripArray::MapAligned(first); }

}  // namespace earfield
