#pragma once

#include <array>

#include "engine/dsp/delay_line.h"
#include "engine/dsp/fade.h"
#include "engine/dsp/fractional_delay.h"
#include "engine/space/vec3.h"

namespace earfield {

/// Song et al.'s gain and delay module: whatever the head's position, the direct sounds of both
/// loudspeakers reach it together, and at the level that they have at the seat.
class SpeakerAlignment {
 public:
  struct Options {
    std::array<Vec3, 2> speakers;
    Vec3 seat;
    int block;
    double rate;
    double speed_of_sound;
  };

  explicit SpeakerAlignment(const Options& options);

  /// The mean of the two delays, which never changes.
  int latency() const { return latency_; }
  /// `in` may be `out`.
  void process(ConstRows in, Vec3 head, Rows out) noexcept;

 private:
  std::array<Vec3, 2> speakers_;
  double seat_distance_;
  double samples_per_metre_;
  int latency_;
  DelayLine line_;
  Glide lead_;
  std::array<Glide, 2> gains_;
};

}  // namespace earfield
