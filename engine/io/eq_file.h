#pragma once

#include "engine/dsp/svf.h"
#include "engine/io/files.h"

namespace earfield {

struct ChannelEq {
  double preamp_decibels = 0;
  std::vector<EqBand> bands;
};

/// The parametric equaliser of each of so many channels, from the text that AutoEq and REW export
/// and Equalizer APO defines. Throws UserError, also for a command that it would have to ignore.
std::vector<ChannelEq> read_eq(const File& file, int channels);

}  // namespace earfield
