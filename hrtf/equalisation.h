#pragma once

#include "hrtf/sofa.h"

namespace earfield {

/// The set with a flat diffuse-field response at -3 dB, so that the two ears share a source's
/// power, and with its bass extended.
///
/// One minimum-phase filter serves all directions and both ears, so the cues stay as measured.
/// Below 200 Hz, where a head casts no shadow and measuring loudspeakers give out, each response
/// becomes the plain delay that continues its phase.
MeasuredHrirs diffuse_field_equalised(MeasuredHrirs set);

}  // namespace earfield
