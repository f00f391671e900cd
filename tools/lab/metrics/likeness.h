#pragma once

#include <span>

namespace earfield {

/// The correlation of two signals' short-time magnitude spectra, from -1 to 1. It says whether they
/// are one source, whatever their gain and phase, if they are within some 10 ms.
double likeness(std::span<const float> a, std::span<const float> b, double rate);

}  // namespace earfield
