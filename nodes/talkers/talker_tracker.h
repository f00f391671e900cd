#pragma once

#include "engine/graph/stream.h"
#include "nodes/talkers/bearing_finder.h"

namespace earfield {

/// Where a talker is at one step.
struct Sighting {
  Vec3 direction = kFront;
  Presence presence = Presence::absent;
};

/// A Kalman filter for a direction that turns about the vertical at a nearly constant speed.
class DirectionFilter {
 public:
  DirectionFilter() = default;
  explicit DirectionFilter(Vec3 start);

  Vec3 direction() const { return direction_; }
  /// In square degrees.
  double variance() const { return variance_; }

  /// `slowing` is the share of its speed that is lost in a second.
  void predict(double seconds, double slowing) noexcept;
  void update(Vec3 measured, double variance) noexcept;

 private:
  Vec3 direction_ = kFront;
  /// Degrees a second, anticlockwise.
  double speed_ = 0;
  double variance_ = 0;
  double covariance_ = 0;
  double speed_variance_ = 0;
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
  void take(const Bearing& bearing, bool leads) noexcept;
  void promote(Trail& candidate) noexcept;

  double step_seconds_;
  std::vector<Trail> talkers_;
  std::array<Trail, 8> candidates_;
};

}  // namespace earfield
