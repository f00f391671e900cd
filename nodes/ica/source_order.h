#pragma once

#include "nodes/ica/spectrogram.h"

namespace earfield {

std::vector<double> energies_of(const Spectrogram& sources);

/// The indices of `energies`, from the greatest.
std::vector<int> strongest_first(const std::vector<double>& energies);

/// For each channel of `before`, the channel of `now` that carries the same sound. The most
/// coherent pair is matched first, so a source that has changed takes the channel that is left.
std::vector<int> best_match(const Spectrogram& before, const Spectrogram& now);

}  // namespace earfield
