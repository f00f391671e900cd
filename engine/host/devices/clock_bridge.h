#pragma once

#include <atomic>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>

#include "engine/dsp/rows.h"
#include "engine/dsp/wait_free.h"
#include "engine/host/devices/drift_filter.h"
#include "engine/host/devices/queue_target.h"

class VResampler;

namespace earfield {

/// Carries sound from an input's thread to an output's, across their two clocks: a queue, and an
/// adaptive resampler that keeps the delay in it constant. Neither thread waits or allocates.
///
/// A callback is often late and never early, so each side's clock is read from its most punctual
/// callback in a window. The delay is the distance between the two.
class ClockBridge {
 public:
  /// What a device claims.
  struct Side {
    int rate;
    int period;
  };

  struct Moment {
    /// Seconds, on a clock that both threads share.
    double now;
    /// The seconds between that and the converter, for the block's last frame.
    double device_latency = 0;
    /// For how long the block had been due, if the device can tell. A device wakes its caller at
    /// times of its own, whose beat with the periods would pass for drift.
    double overdue = 0;
  };

  struct Outcome {
    /// False, with nothing written, while it measures the clocks: at first, and after a stall.
    bool ready = false;
    /// Whether this block does not join the last.
    bool xrun = false;
    /// Input that was thrown away, in frames of the output.
    std::int64_t dropped_frames = 0;
  };

  /// Throws UserError if the rates are too far apart.
  ClockBridge(int channels, Side input, Side output);
  ~ClockBridge();

  /// The input's thread, with any number of interleaved frames.
  void push(std::span<const float> frames, Moment moment) noexcept;
  /// The output's thread, with one period. `underran` says that its device has just run dry.
  Outcome pull(Rows rows, Moment moment, bool underran) noexcept;

  /// Any thread: seconds from the input's converter to the output's.
  double latency() const { return latency_; }

 private:
  static constexpr double kNever = -std::numeric_limits<double>::infinity();

  /// One push, by the frames that had been queued before it and after it.
  struct Arrival {
    std::int64_t before = 0;
    std::int64_t after = 0;
    Moment moment{kNever};
  };

  /// A lead is the seconds of input that a side has passed, less the time.
  struct Window {
    double start = kNever;
    double most_input_lead = kNever;
    double least_input_lead = -kNever;
    double most_output_lead = kNever;
    double latency_sum = 0;
    int pulls = 0;
    int arrivals = 0;
    bool ran_dry = false;
    bool output_ran_dry = false;
  };

  enum class Phase { settling, measuring, running };

  void take_arrivals() noexcept;
  void note_pull(Moment moment) noexcept;
  void close_window(double now) noexcept;
  bool find_target(double gap) noexcept;
  void shorten(double seconds) noexcept;
  void discard(std::int64_t frames) noexcept;
  /// False if the queue ran dry, and silence made up the rest.
  bool resample(Rows rows) noexcept;
  std::int64_t queued() const noexcept {
    return static_cast<std::int64_t>(queue_.size()) / channels_;
  }
  /// The frame of the input, with its fraction, that the next output stands at.
  double position() const noexcept;

  int channels_;
  Side input_;
  Side output_;
  double window_seconds_;
  double stall_seconds_;
  Ring<float> queue_;
  Ring<Arrival> arrivals_;
  std::atomic<std::int64_t> overflowed_ = 0;
  std::atomic<double> latency_ = 0;

  // The input's thread.
  std::int64_t pushed_ = 0;

  // The output's thread.
  std::unique_ptr<VResampler> resampler_;
  Floats taken_;
  Floats discarded_;
  Floats made_;
  std::int64_t popped_ = 0;
  /// Frames to pass over before reading on; if negative, silence to put in.
  double owed_ = 0;
  Arrival newest_;
  double last_pull_ = kNever;
  Window window_;
  Phase phase_ = Phase::settling;
  DriftFilter filter_;
  std::optional<QueueTarget> target_;
  double least_gap_ = -kNever;
  int wide_gaps_ = 0;
  /// The target has risen, and the delay has yet to follow.
  bool realign_ = false;
  /// Since the last block that was ready.
  bool broken_ = false;
  std::int64_t dropped_ = 0;
};

}  // namespace earfield
