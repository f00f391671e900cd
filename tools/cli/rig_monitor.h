#pragma once

#include <map>
#include <string>

#include "engine/host/show/show.h"
#include "tools/cli/input_watch.h"
#include "tools/cli/midi_ports.h"

namespace earfield {

/// Watches a show for the status line, the panel and the report.
class RigMonitor {
 public:
  /// `midi` is null if there is none.
  RigMonitor(Show& show, const MidiPorts* midi);

  /// Takes the meters' readings since the last call, and returns them as a line. `more` are the
  /// caller's own alarms.
  std::string update(const std::vector<Alarm>& more = {});
  /// Those that lasted at the last update, and their labels.
  const std::vector<Alarm>& alarms() const { return alarms_; }
  Names labels() const;
  /// The share of a period that the slowest callback before it took.
  double load() const { return load_; }
  const PluggedArray& array() const { return watch_.array(); }
  const MidiPorts* midi() const { return midi_; }

  /// What has happened since the start, as JSON.
  std::string report();

 private:
  void check_rig(const RemoteControl::Status& remote, double seconds);
  void check_sound(double seconds);

  Show& show_;
  Rig& rig_;
  const MidiPorts* midi_;
  InputWatch watch_;
  std::vector<Alarm> alarms_;
  /// The message of every fault that has been met in the sound, by its label.
  std::map<std::string, std::string> faults_;
  /// For each input, how often it has clipped, and when it last did.
  std::vector<std::pair<std::int64_t, double>> clips_;
  double load_ = 0;
  /// When an edit was last seen to be heard.
  double settled_seconds_ = 0;
  Player::Levels extremes_{0, 0, 1};
  /// Resident memory once the rig has settled, and the most since.
  double first_megabytes_ = 0;
  double most_megabytes_ = 0;
};

}  // namespace earfield
