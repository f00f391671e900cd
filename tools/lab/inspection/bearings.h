#pragma once

#include "engine/dsp/rows.h"
#include "engine/space/mic_array.h"

namespace earfield {

/// What the moments in which one sound rules say of its direction, and of the array's description.
struct Bearings {
  /// With fewer, the rest says nothing.
  static constexpr int kFewestMoments = 20;

  struct Peak {
    Vec3 direction;
    /// Of all the moments.
    double share;
  };

  enum class Verdict {
    fits,
    misfits,
    /// A far smaller array would fit as well.
    oversized,
    /// The waves fit one by one, but agree on no direction.
    scattered,
    /// The array is too wide for plane waves to test it.
    too_wide,
    /// It misfits at so few frequencies that a room's standing waves may be the cause.
    tonal,
  };

  /// Tiles of time and frequency in which the microphones were coherent.
  int moments = 0;
  /// The share of the clearest of those that a plane wave explains.
  double fit = 0;
  Verdict verdict = Verdict::fits;
  /// A change to the description that fits far better, if there is one.
  std::string better;
  /// 1 if the array cannot tell directions round its line apart, 2 if not the sides of its plane.
  int dimensions = 3;
  /// The moments in each equal sector of azimuth, the first in front.
  std::vector<int> sectors;
  /// The strongest first.
  std::vector<Peak> peaks;
};

/// For a compact array of three or more microphones, which messages call by `numbers`.
Bearings take_bearings(ConstRows sound, double rate, const MicArray& array,
                       const std::vector<int>& numbers);

}  // namespace earfield
