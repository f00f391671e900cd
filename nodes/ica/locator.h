#pragma once

#include "nodes/ica/geometry.h"
#include "nodes/ica/per_bin.h"

namespace earfield {

/// Finds sources by steered response power with the phase transform, over all pairs of microphones.
///
/// `signatures` has, for each bin, columns that span what the microphones hear of the sources.
/// After each find, its peak is taken out of every pair's correlation, so that its side lobes are
/// not found next.
std::vector<Vec3> locate(const Geometry& geometry, const PerBin& signatures,
                         const Floats& relevance, int count, Workers& workers);

}  // namespace earfield
