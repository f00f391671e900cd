#pragma once

#include <optional>

#include "engine/dsp/rows.h"

namespace earfield {

/// Keeps separated outputs from being much louder than the microphones, bin by bin.
///
/// A demixing matrix that has met only one talker has a large gain for all that is not that talker.
/// When another joins, it blasts until it has learnt again.
class OvershootGuard {
 public:
  /// How loud an output can rightly be.
  struct Reference {
    /// Whose hearing of the source it gives; unset, as loud as the loudest.
    std::optional<int> microphone;
    float gain = 1;
  };

  explicit OvershootGuard(int bins);

  /// `references` has one for each output.
  void apply(ConstRows microphones, std::span<const Reference> references, Rows outputs) noexcept;

 private:
  void measure(ConstRows microphones, std::optional<int> microphone) noexcept;

  Floats power_;
  /// With a spare bin at each end.
  Floats heard_;
  Floats ceiling_;
};

}  // namespace earfield
