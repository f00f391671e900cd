#pragma once

#include <optional>

#include "engine/dsp/fade.h"
#include "engine/dsp/limiter.h"
#include "hrtf/hrtf_convolver.h"
#include "nodes/binaural/propagation.h"

namespace earfield {

/// What the 'hrtf' node does, for a browser's audio thread, with a decoder before it and a limiter
/// after. The caller fills the buffers, calls `process`, and reads `ears`.
class EarRenderer {
 public:
  /// Web Audio's render quantum.
  static constexpr int kBlock = 128;

  struct Options {
    /// Of the input; 0 if it is the sources themselves, and needs no decoder.
    int coded_channels;
    int sources;
    double speed_of_sound;
    double nearest;
    bool distance_delay;
  };

  EarRenderer(HrirTable table, Options options);

  void process() noexcept;

  RowBuffer input;
  /// For each source, the gain of each coded channel.
  RowBuffer decoder;
  /// For each source: x, y, z, and 1 for a position or 0 for a direction.
  RowBuffer places;
  /// The head's w, x, y, z; its position; and the volume as an amplitude.
  std::array<float, 8> controls{1, 0, 0, 0, 0, 0, 0, 1};
  RowBuffer ears{2, kBlock};

 private:
  ConstRows decoded() noexcept;

  Propagation propagation_;
  Limiter limiter_;
  Glide volume_;
  HrtfConvolver convolver_;
  Floats fade_ = linear_fade(kBlock);
  RowBuffer sources_;
  RowBuffer loud_{2, kBlock};
  std::vector<Vec3> directions_;
  std::vector<double> distances_;
};

}  // namespace earfield
