#pragma once

#include <optional>

#include <Eigen/Core>

#include "engine/space/mic_array.h"
#include "engine/space/place.h"

namespace earfield {

/// The microphones of a separation, and where it looks for sources.
struct Geometry {
  struct Box {
    Vec3 low;
    Vec3 high;
  };

  MicArray array;
  double speed_of_sound;
  double bin_hertz;
  /// Unset if the array is too small to tell distances.
  std::optional<Box> region;

  Place::Kind kind() const { return region ? Place::Kind::position : Place::Kind::direction; }

  /// Seconds that sound takes from `place` to a microphone, with any constant added for a
  /// direction.
  double delay(int microphone, Vec3 place) const {
    return region ? norm(array[microphone].position - place) / speed_of_sound
                  : -array.lead(microphone, place);
  }

  /// The direct sound at each microphone.
  Eigen::VectorXcf steering(Vec3 place, int bin) const;

  /// Points no more than `step` metres apart that fill the region, or directions.
  std::vector<Vec3> candidates(double step) const;
};

/// Round an array that is wide enough to tell distances, the box in which sources are likely.
std::optional<Geometry::Box> usual_region(const MicArray& array);

}  // namespace earfield
