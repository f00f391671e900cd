#pragma once

#include <vector>

#include "engine/space/vec3.h"

namespace earfield {

/// The real spherical harmonics of a unit vector, up to `order`, as AmbiX has them: in ACN order,
/// with SN3D scaling and without the Condon-Shortley sign.
std::vector<double> spherical_harmonics(int order, Vec3 direction);

}  // namespace earfield
