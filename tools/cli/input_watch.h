#pragma once

#include <future>

#include "engine/host/live/rig.h"
#include "tools/lab/inspection/array_health.h"
#include "tools/lab/inspection/bearings.h"

namespace earfield {

/// The microphones that a plan takes straight from its input; none if it has no array there.
struct PluggedArray {
  std::vector<Microphone> microphones;
  /// For each, the input's channel from 0, and its number in the array's file from 1.
  std::vector<int> channels;
  std::vector<int> numbers;
  double speed_of_sound = kSpeedOfSound;

  static PluggedArray of(const Plan& plan);
  bool operator==(const PluggedArray&) const = default;
};

/// Listens to a rig's input as `inspect` does to a recording, on threads that yield to all others:
/// for faulty microphones, whatever the graph, and for a geometry that does not fit the sound.
class InputWatch {
 public:
  explicit InputWatch(Rig& rig);

  // The controlling thread.

  /// Watches that plan's array from now on.
  void follow(const Plan& plan);
  const PluggedArray& array() const { return array_; }
  /// Less those that a node of the plan raises itself.
  std::vector<Alarm> alarms() const;

 private:
  class Inspection;

  void listen(const std::stop_token& stop);

  SoundFeed& feed_;
  int rate_;
  /// Whether silence on all channels is a fault, as it is not in a file.
  bool is_device_;
  bool graph_mends_ = false;
  mutable std::mutex mutex_;
  PluggedArray array_;
  std::vector<Alarm> faults_;
  std::vector<Alarm> others_;
  std::jthread thread_;
};

}  // namespace earfield
