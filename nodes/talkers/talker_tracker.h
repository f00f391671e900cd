#pragma once

#include "engine/graph/stream.h"
#include "nodes/talkers/bearing_finder.h"
#include "nodes/talkers/direction_filter.h"

namespace earfield {

/// Where a talker is at one step.
struct Sighting {
  Vec3 direction = kFront;
  Presence presence = Presence::absent;
};

/// Follows talkers from step to step. A peak that keeps coming, and at times outvotes the others,
/// becomes a talker; an echo never outvotes its source.
class TalkerTracker {
 public:
  TalkerTracker(int channels, double step_seconds);

  void step(std::span<const Bearing> bearings) noexcept;
  Sighting sighting(int channel) const noexcept;
  /// How often the channel has been given to a new talker.
  int generation(int channel) const { return talkers_[channel].generation; }
  /// Whether a talker has lately found no channel.
  bool overflows() const { return overflow_seconds_ > 0; }

 private:
  struct Trail {
    bool exists = false;
    DirectionFilter filter;
    /// Since it last had a bearing.
    double silent_seconds = 0;
    double evidence = 0;
    int generation = 0;
  };

  /// The likeliest of `trails` to have given the bearing; null if none could.
  static Trail* match(std::span<Trail> trails, const Bearing& bearing) noexcept;
  /// Whether another talker is too near for their bearings to be told apart.
  bool is_crowded(const Trail& talker) const noexcept;
  void predict(Trail& trail) const noexcept;
  /// `leads` if no other bearing is much stronger.
  void follow(Trail& talker, const Bearing& bearing, bool leads) const noexcept;
  void consider(const Bearing& bearing, bool leads) noexcept;
  void promote(Trail& candidate) noexcept;

  double step_seconds_;
  double overflow_seconds_ = 0;
  std::vector<Trail> talkers_;
  std::array<Trail, 8> candidates_;
};

}  // namespace earfield
