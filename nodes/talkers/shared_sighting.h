#pragma once

#include <atomic>

#include "engine/graph/setup.h"
#include "nodes/talkers/talker_tracker.h"

namespace earfield {

/// Where a talker is. The audio thread sets it, and any thread may ask its object.
class SharedSighting {
 public:
  void set(const Sighting& sighting) noexcept {
    angles_.store({static_cast<float>(azimuth_degrees(sighting.direction)),
                   static_cast<float>(elevation_degrees(sighting.direction))});
    presence_.store(sighting.presence);
  }

  static Scenery::Object object(const std::shared_ptr<SharedSighting>& shared, int number) {
    return {number,
            [shared] {
              const Angles angles = shared->angles_.load();
              return Place{Place::Kind::direction, direction(angles.azimuth, angles.elevation)};
            },
            [shared] { return shared->presence_.load(); }, false};
  }

 private:
  struct alignas(8) Angles {
    float azimuth;
    float elevation;
  };

  std::atomic<Angles> angles_;
  std::atomic<Presence> presence_ = Presence::absent;
};

}  // namespace earfield
