#pragma once

#include "tools/lab/metrics/evidence.h"

namespace earfield {

// Measures of `Evidence::apart`, which all need it and the sources. docs/metrics.md defines them.

/// In dB: the ratio at the outputs over that at the first microphone.
struct Improvements {
  double interference;
  /// Not a number if no source is noise.
  double noise;
};
Improvements improvements(const Evidence& evidence);

/// The mean over the wanted sources, each at the output that fits it best.
double mean_si_sdr(const Evidence& evidence);

/// Likewise.
double mean_stoi(const Evidence& evidence);

/// The samples by which the outputs have a source later than its dry sound.
int travel_lag(const Evidence& evidence, int source);

/// The mean distance from a wanted source to the nearest of `places`: in metres for positions, and
/// in degrees for directions.
double mean_place_error(const Evidence& evidence);

}  // namespace earfield
