#pragma once

#include <functional>

#include "nodes/ica/per_bin.h"

namespace earfield {

struct SteeringOptions {
  /// The first components are sources, and the rest a steady background.
  int sources = 0;
  int iterations = 0;
  /// With none this is AuxIVA, in which a source's variance is the same in all bins of a frame.
  /// Otherwise it is ILRMA, in which that is a sum of so many spectra with changing weights.
  int bases = 0;
  unsigned seed = 0;
  /// Is told the iterations done.
  std::function<void(int)> progress;
  /// ILRMA's iterations beforehand that fit only its model, for a start that is already good.
  int fitting = 0;
};

/// Refines `demixing`, which takes each bin of `whitened` to independent components, by iterative
/// source steering (Scheibler and Ono 2020). A source's model ties its bins together, so each keeps
/// one row throughout. `relevance` weighs the bins.
void steer_sources(const Spectrogram& whitened, const Floats& relevance,
                   const SteeringOptions& options, PerBin& demixing, Workers& workers);

}  // namespace earfield
