#pragma once

#include <functional>
#include <vector>

#include "engine/host/devices/clock_bridge.h"
#include "tests/support/realtime_watch.h"

namespace earfield::test {

/// A microphone and headphones, each with a crystal of its own, joined by a ClockBridge.
struct TwoClocks {
  ClockBridge::Side input{48000, 128};
  ClockBridge::Side output{48000, 128};
  /// How fast each runs, in parts per million.
  double input_ppm = 100;
  double output_ppm = -100;
  /// Each callback is late by up to so many periods, at random.
  double jitter = 0.5;
  /// When a callback that is due at some time can run, if its thread is held up.
  std::function<double(double)> input_held;
  std::function<double(double)> output_held;

  /// Whether the devices say for how long a block has been due.
  bool tell_overdue = false;
  unsigned seed = 0;

  /// What the headphones played in one second.
  struct Second {
    int xruns = 0;
    double dropped_seconds = 0;
    /// From the microphone to the ear, read from a ramp in the sound.
    double latency = 0;
    double reported_latency = 0;
    /// Of a 1 kHz tone against the sine that fits it best, in dB: in the whole second, and in its
    /// worst tenth.
    double snr = 0;
    double snr_in_tenths = 0;
  };

  /// From the first sound on. `offences` takes those of both threads.
  std::vector<Second> run(int seconds, Offences& offences) const;
};

}  // namespace earfield::test
