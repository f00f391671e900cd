#pragma once

#include <list>

#include "engine/host/live/recorder.h"

namespace earfield {

/// Recordings that start and stop while the sound plays.
class Takes {
 public:
  // One controlling thread at a time.

  /// Throws UserError if the file cannot be made.
  void start(const std::filesystem::path& path, const SoundFormat& format, const Warn& warn) {
    stop();
    recording_ = &takes_.emplace_back(path, format, warn);
    name_ = path.string();
  }

  void stop() {
    SoundRecorder* const last = recording_.exchange(nullptr);
    if (last != nullptr) last->finish();
    // A push that starts from now on finds no recorder.
    if (!pushing_) takes_.clear();
    name_.clear();
  }

  /// Of the file being recorded; empty if there is none.
  const std::string& name() const { return name_; }
  bool failed() const { return !name_.empty() && takes_.back().failed(); }

  /// The audio thread.
  void push(ConstRows rows, int count) noexcept {
    pushing_ = true;
    if (SoundRecorder* const recorder = recording_) recorder->push(rows, count);
    pushing_ = false;
  }

 private:
  std::list<SoundRecorder> takes_;
  std::string name_;
  std::atomic<SoundRecorder*> recording_ = nullptr;
  std::atomic<bool> pushing_ = false;
};

}  // namespace earfield
