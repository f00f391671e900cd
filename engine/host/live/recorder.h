#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <thread>

#include "engine/host/live/frame_queue.h"
#include "engine/io/sound_file.h"

namespace earfield {

// Recordings are written by threads of their own. A failure to write ends the recording with a
// warning, from that thread, and the audio thread never learns of it. A file that is already
// there is first renamed, since it may be last night's show. Each finishes when it is destroyed.

class SoundRecorder {
 public:
  /// Throws UserError if the file cannot be made.
  SoundRecorder(const std::filesystem::path& path, const SoundFormat& format, Warn warn);

  /// The audio thread. What finds no room, because the disk has stalled, becomes silence.
  void push(ConstRows rows, int count) noexcept;

  /// Writes out what is left and closes the file.
  void finish() { thread_ = {}; }
  bool failed() const { return failed_; }
  std::int64_t dropped_frames() const { return dropped_; }

 private:
  void write(const std::stop_token& stop);

  Warn warn_;
  std::optional<SoundWriter> writer_;
  FrameQueue queue_;
  RowBuffer silence_;
  std::int64_t silence_owed_ = 0;
  std::atomic<std::int64_t> dropped_ = 0;
  std::atomic<bool> failed_ = false;
  std::jthread thread_;
};

/// A table that grows by whole rows, so that it still reads if the process is killed.
class TextRecorder {
 public:
  /// Throws UserError if the file cannot be made.
  TextRecorder(const std::filesystem::path& path, std::string header, Warn warn);

  /// Any thread but the audio thread. It does not wait for the disk.
  void append(const std::string& rows);

  void finish() { thread_ = {}; }
  bool failed() const { return failed_; }

 private:
  std::string take_rows();

  std::mutex mutex_;
  std::string rows_;
  std::atomic<bool> failed_ = false;
  std::jthread thread_;
};

}  // namespace earfield
