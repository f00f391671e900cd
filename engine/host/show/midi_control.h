#pragma once

#include <chrono>

#include "engine/host/show/cue_file.h"
#include "engine/host/show/desk.h"

namespace earfield {

/// Turns MIDI messages into changes. A knob takes hold of its control only once it has reached the
/// control's value (pick-up, or soft takeover), so that nothing jumps. Any thread.
class MidiControl {
 public:
  /// What lies beyond the desk. None may wait, or call back into this.
  struct Host {
    /// Takes a switch such as "mute", or with nothing flips it. False if there is no such switch.
    std::function<bool(const std::string& word, std::optional<bool> on)> press;
    std::function<void(int cue)> recall;
    std::function<void(const MidiBinding&)> learnt;
  };

  struct Knob {
    MidiBinding binding;
    /// Where it last was, from 0 to 1, while it has not yet reached its control.
    std::optional<double> waiting_at;
  };

  struct Status {
    std::vector<Knob> knobs;
    /// The control that the next knob to move is for; empty if none.
    std::string learning;
    /// The last message, in words.
    std::string heard;
  };

  MidiControl(Desk& desk, Host host) : desk_(desk), host_(std::move(host)) {}

  void bind(const std::vector<MidiBinding>& bindings);
  /// An empty name cancels.
  void learn(const std::string& control);
  /// One whole message. Throws UserError.
  void take(std::span<const unsigned char> message);
  Status status() const;

 private:
  using Clock = std::chrono::steady_clock;

  struct Grip {
    MidiBinding binding;
    std::optional<double> position;
    Clock::time_point moved;
    /// What it last gave the control. It holds that for as long as nothing else changes it.
    std::optional<double> given;
  };

  void move(const MidiKnob& knob, double position);
  void turn(Grip& grip, const Desk::Reading& reading, double position);

  Desk& desk_;
  Host host_;
  mutable std::mutex mutex_;
  std::vector<Grip> grips_;
  std::string learning_;
  std::optional<MidiKnob> held_;
  std::string heard_;
};

}  // namespace earfield
