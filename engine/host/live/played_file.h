#pragma once

#include <atomic>
#include <limits>
#include <optional>
#include <thread>

#include "engine/dsp/resample.h"
#include "engine/host/live/frame_queue.h"
#include "engine/io/sound_file.h"
#include "engine/text/user_error.h"

namespace earfield {

/// A sound file with a transport, at `rate`, read ahead by a thread of its own. It fades over 5 ms
/// into and out of a pause or a seek.
class PlayedFile {
 public:
  struct Options {
    bool playing = true;
    /// Otherwise it stops at the end, ready to play from the start.
    bool looping = true;
  };

  /// Throws UserError. `warn` is called from the reading thread.
  PlayedFile(std::filesystem::path path, int rate, Options options, Warn warn);

  /// The audio thread. If the disk is behind it gives silence.
  void read(Rows rows) noexcept;

  /// The audio thread. The frames from the file's start to the next one, with each loop since the
  /// last seek.
  std::int64_t clock() const noexcept { return clock_; }

  // Any thread.

  void play(bool on) { playing_ = on; }
  void loop(bool on) { looping_ = on; }
  void seek(double seconds);
  bool playing() const { return playing_; }
  bool looping() const { return looping_; }
  /// Of the next frame that is given.
  double seconds() const;
  /// In seconds. It may be an estimate until the end has been read.
  double length() const;
  std::int64_t missed_frames() const { return missed_; }

 private:
  void serve_seek();
  void fill_queue();
  RowBuffer next_block();
  /// Moves the gain towards `target` along the first `count` frames.
  void fade(Rows rows, int count, float target) noexcept;

  std::filesystem::path path_;
  int rate_;
  SoundReader reader_;
  /// Of our frames to one of the file's.
  double ratio_;
  double declared_frames_;
  std::optional<Resampler> resampler_;
  FrameQueue queue_;
  RowBuffer waiting_;
  std::int64_t frames_read_ = 0;
  float gain_;

  // In frames at `rate`.
  std::atomic<double> position_ = 0;
  std::atomic<std::int64_t> clock_ = 0;
  std::atomic<double> sought_ = 0;
  std::atomic<double> end_ = std::numeric_limits<double>::infinity();
  /// Counts of seeks: those that were asked for, those for which the audio thread has let go of the
  /// queue, and those for which the reading thread has refilled it.
  std::atomic<int> asked_ = 0;
  std::atomic<int> yielded_ = 0;
  std::atomic<int> served_ = 0;
  std::atomic<bool> playing_;
  std::atomic<bool> looping_;
  std::atomic<std::int64_t> missed_ = 0;
  std::jthread thread_;
};

}  // namespace earfield
