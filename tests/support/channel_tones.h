#pragma once

#include <vector>

#include "engine/dsp/rows.h"

namespace earfield::test {

/// A tone of its own on each channel: 200 Hz on the first, and 100 Hz more on each of the next.
RowBuffer channel_tones(int channels, int rate, int seconds);

/// For each channel, the number from 1 of the one whose tone it has, at its full level and with all
/// others 40 dB down. 0 for silence, and -1 for anything else. It goes by the last second, in
/// which xruns do no harm.
std::vector<int> tones_in(const RowBuffer& sound, int rate);

}  // namespace earfield::test
