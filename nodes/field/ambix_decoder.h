#pragma once

#include <span>

#include "engine/dsp/rows.h"
#include "engine/space/vec3.h"

namespace earfield {

/// The mode-matching decoder D = Y^T (Y Y^T)^-1, where Y has the loudspeakers' spherical harmonics
/// as its columns. It has a row for each, and they must outnumber the harmonics.
RowBuffer ambix_decoder(int order, std::span<const Vec3> loudspeakers);

}  // namespace earfield
