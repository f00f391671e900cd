#pragma once

#include <array>

#include "engine/space/vec3.h"

namespace earfield {

constexpr int kHighestOrder = 7;
constexpr int harmonics_up_to(int order) { return (order + 1) * (order + 1); }
using Harmonics = std::array<double, harmonics_up_to(kHighestOrder)>;

/// The real spherical harmonics of a unit vector, up to `order`, as AmbiX has them: in ACN order,
/// with SN3D scaling and without the Condon-Shortley sign. The rest are zeros.
Harmonics spherical_harmonics(int order, Vec3 direction) noexcept;

}  // namespace earfield
