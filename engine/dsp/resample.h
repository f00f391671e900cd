#pragma once

#include <span>

#include "engine/dsp/rows.h"

namespace earfield {

/// A whole signal at another rate, with the same amplitude and no delay.
Floats resample(std::span<const float> signal, double from_rate, double to_rate);

}  // namespace earfield
