#pragma once

#include "hrtf/hrir_set.h"

namespace earfield {

/// What the responses of a table are for.
enum class HrirUse {
  /// Sounds that are apart: each is heard as the set has it.
  sources,
  /// Virtual loudspeakers that share a sound, and would comb-filter each other. So over the octave
  /// from 1.65 kHz, where the ears no longer compare phases, the differences in their responses'
  /// arrival times are faded out.
  loudspeakers
};

/// The set at a few hundred directions, with its responses cut short. They start about 1 ms late.
HrirTable table_of(const HrirSet& set, HrirUse use);

}  // namespace earfield
