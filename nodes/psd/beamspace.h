#pragma once

#include <span>

#include "engine/dsp/bin_matrix.h"
#include "engine/graph/stream.h"

namespace earfield {

/// Where a region's sound is taken to come from: all over it, or its centre alone.
enum class RegionModel { average, centre };

/// D of Niwa et al. 2018, eq. 13: entry (l, i) is the power gain of beam l for region i.
/// Each beam's direction is the centre of one region.
RealBinMatrix beamspace_gains(std::span<const Channel> beams, RegionModel model);

/// (D'D + e I)^-1 D' at each bin, where e is `regularisation` times the mean diagonal of D'D.
/// D itself is singular at low frequencies, and whenever the regions outnumber what the array
/// can resolve.
RealBinMatrix regularised_inverse(const RealBinMatrix& gains, int bins, double regularisation);

}  // namespace earfield
