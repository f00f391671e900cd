#pragma once

#include <deque>

#include "engine/host/live/live_graph.h"
#include "engine/host/live/pose_relay.h"
#include "engine/host/live/recorder.h"

namespace earfield {

/// The files of a recording. Those with empty names are not made.
struct ShowFiles {
  std::string output;
  std::string input;
  std::string automation;
  /// For each listener.
  Names poses;
};

/// Records what a rig plays, and all that a render needs to play it again.
class ShowRecorder final : Desk::Log {
 public:
  /// The graph and the relays, one for each listener, must outlive it. Throws UserError.
  ShowRecorder(const ShowFiles& files, LiveGraph& graph, std::deque<PoseRelay>& heads,
               const Warn& warn);
  ~ShowRecorder() override { finish(); }
  ShowRecorder(const ShowRecorder&) = delete;
  ShowRecorder& operator=(const ShowRecorder&) = delete;

  // The controlling thread.

  /// Its sound and its times start at this frame of the rig's, which is the first of a period.
  void start(std::int64_t frame);
  /// Closes the files.
  void finish();
  bool failed() const;
  std::int64_t dropped_frames() const;

  /// The audio thread: the first `count` frames of the period that starts at `frame`.
  void push(ConstRows in, ConstRows out, int count, std::int64_t frame) noexcept;

 private:
  void write_first_graph();
  void write(const Change& change) override;
  void mark(const std::string& cue) override;

  LiveGraph& graph_;
  std::deque<PoseRelay>& heads_;
  std::optional<SoundRecorder> output_;
  std::optional<SoundRecorder> input_;
  std::optional<TextRecorder> automation_;
  std::deque<std::optional<TextRecorder>> poses_;
  std::filesystem::path folder_;
  /// The graph that it started with, until that is written.
  std::optional<YamlSource> first_graph_;
  double start_seconds_ = 0;
  std::atomic<std::int64_t> first_frame_ = INT64_MAX;
};

}  // namespace earfield
