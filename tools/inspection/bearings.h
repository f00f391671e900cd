#pragma once

#include "engine/dsp/rows.h"
#include "engine/space/mic_array.h"

namespace earfield {

/// What the moments in which one sound rules say of its direction, and of the array's description.
struct Bearings {
  struct Peak {
    Vec3 direction;
    /// Of all the moments.
    double share;
  };

  /// Tiles of time and frequency in which the microphones were coherent.
  int moments = 0;
  /// The median, over those, of the share of the phases that the best plane wave explains.
  double fit = 0;
  /// Whether that is too little for the description to be right.
  bool fits_badly = false;
  /// The moments in each equal sector of azimuth, the first in front.
  std::vector<int> sectors;
  /// The strongest first.
  std::vector<Peak> peaks;
};

/// For a compact array of three or more microphones.
Bearings take_bearings(ConstRows sound, double rate, const MicArray& array);

}  // namespace earfield
