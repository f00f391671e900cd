#pragma once

#include <list>

#include "engine/host/live/show_recorder.h"

namespace earfield {

/// Recordings that start and stop while the sound plays.
class Takes {
 public:
  // One controlling thread at a time.

  /// `next_frame` gives the first of a period that is still to come. Throws UserError if a file
  /// cannot be made.
  void start(const ShowFiles& files, LiveGraph& graph, std::deque<PoseRelay>& heads,
             const std::function<std::int64_t()>& next_frame, const Warn& warn) {
    stop();
    recording_ = &takes_.emplace_back(files, graph, heads, warn);
    takes_.back().start(next_frame());
    name_ = files.output;
  }

  void stop() {
    ShowRecorder* const last = recording_.exchange(nullptr);
    if (last != nullptr) last->finish();
    // A push that starts from now on finds no recorder.
    if (!pushing_) takes_.clear();
    name_.clear();
  }

  /// Of the output's file; empty if there is none.
  const std::string& name() const { return name_; }
  bool failed() const { return !name_.empty() && takes_.back().failed(); }

  /// The audio thread.
  void push(ConstRows in, ConstRows out, int count, std::int64_t frame) noexcept {
    pushing_ = true;
    if (ShowRecorder* const recorder = recording_) recorder->push(in, out, count, frame);
    pushing_ = false;
  }

 private:
  std::list<ShowRecorder> takes_;
  std::string name_;
  std::atomic<ShowRecorder*> recording_ = nullptr;
  std::atomic<bool> pushing_ = false;
};

}  // namespace earfield
