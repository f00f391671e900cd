#pragma once

#include "tools/lab/metrics/evidence.h"

namespace earfield {

/// In dB: means over the wanted sources, each at the output with its best SDR.
struct Distortion {
  double sdr;
  double sar;
};

/// BSS Eval (Vincent et al. 2006), with filters of 512 taps at 16 kHz. Not numbers if a source
/// moves, or with under a second of sound. The SAR is slow, and needs at most six sources.
Distortion bss_eval(const Evidence& evidence, bool with_sar);

}  // namespace earfield
