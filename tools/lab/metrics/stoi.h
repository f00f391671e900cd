#pragma once

#include <span>
#include <vector>

#include "engine/dsp/rows.h"

namespace earfield {

/// Short-time objective intelligibility (Taal et al. 2011), against one clean speech signal.
class Stoi {
 public:
  Stoi(std::span<const float> clean, double rate);

  /// For sound that is aligned with that, and as long. Not a number with under 0.4 s of speech.
  double of(std::span<const float> sound) const;

 private:
  /// A row for each third-octave band, and a column for each frame of speech.
  RowBuffer envelopes(const Floats& signal) const;

  double rate_;
  /// Where the frames start that are not silent in the clean speech.
  std::vector<int> spoken_;
  RowBuffer clean_;
};

}  // namespace earfield
