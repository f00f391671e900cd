#pragma once

#include "engine/dsp/rows.h"

namespace earfield {

// What is done to two-channel clips before a listener hears them.

/// Flat up to `hertz`, and over 70 dB down from 500 Hz above it, with no delay.
RowBuffer low_passed(const RowBuffer& sound, double hertz, int rate);
/// The mean of the two, in both.
RowBuffer in_mono(const RowBuffer& sound);

/// Gives all the shortest's length, ends that loop without a click, and one loudness: -26 LUFS, or
/// less if any would clip. Throws UserError if one has no loudness.
void present_alike(const std::vector<RowBuffer*>& sounds, int rate);

}  // namespace earfield
