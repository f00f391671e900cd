#pragma once

#include "nodes/talkers/talker_tracker.h"

namespace earfield {

/// What a tracker made of a whole recording, to be bettered with hindsight.
class TalkerHistory {
 public:
  TalkerHistory(int channels, double step_seconds);

  /// After each step.
  void add(const TalkerTracker& tracker);
  /// Starts each talker before it was found, joins its path across pauses, and smooths it.
  void revise();
  bool overflowed() const { return overflowed_; }
  /// The channels that have a talker, which are the first.
  int count() const;
  void keep(int channels) { paths_.resize(channels); }

  int channels() const { return static_cast<int>(paths_.size()); }
  /// Between steps too, and held at both ends.
  Sighting at(int channel, double step) const noexcept;
  /// Its mean while it is heard.
  Vec3 usual_direction(int channel) const;

 private:
  struct Step : Sighting {
    int generation = 0;
  };

  /// For the steps of one talker, and those of its channel before them.
  void revise_talker(std::span<Step> own, std::span<Step> before) const;
  int steps_in(double seconds) const {
    return static_cast<int>(std::lround(seconds / step_seconds_));
  }

  double step_seconds_;
  bool overflowed_ = false;
  std::vector<std::vector<Step>> paths_;
};

}  // namespace earfield
