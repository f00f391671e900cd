#pragma once

#include <span>

#include "engine/dsp/rows.h"

namespace earfield {

/// A whole signal through each of `responses`: as many samples as it has, from sample `skip` of
/// the full result. It allocates, so it is not for the audio thread.
RowBuffer convolve(std::span<const float> signal, ConstRows responses, int skip = 0);

}  // namespace earfield
