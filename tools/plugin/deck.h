#pragma once

#include <atomic>

#include "tools/plugin/hosted_graph.h"

namespace earfield {

/// The audio thread's half of a plug-in. It plays one graph, and is handed the next ready made:
/// an edit, to which it fades, or a fresh copy, with which it can start from silence at once.
class Deck {
 public:
  /// One load of a session.
  struct Load {
    /// Counts the sessions.
    int edition = 0;
    /// Null for silence.
    std::unique_ptr<HostedGraph> graph;
    std::string error;
    /// Whether it has had any sound. The audio thread's.
    bool used = false;
  };

  explicit Deck(int inputs);

  // One other thread at a time.

  /// Replaces any that has not been taken.
  void offer(std::unique_ptr<Load> load);
  bool has_offer() const { return offered_ != nullptr; }
  /// That of the last edition, playing or offered. Valid until the next `offer` or `tidy`.
  const Load* current() const;
  /// Frees those that have been played.
  void tidy();

  // The audio thread.

  /// Takes the offer in place of a used load, at once. With no offer, that plays on.
  void restart() noexcept;
  bool used() const noexcept;
  void process(const float* const* inputs, float* const* outputs, int frames, const Pose& head,
               const HostControls& controls) noexcept;

 private:
  void take_offer() noexcept;
  void play(Rows in, Rows out, const Pose& head, const HostControls& controls) noexcept;

  /// All that may be in use, oldest first. The audio thread only ever moves on to the last.
  std::vector<std::unique_ptr<Load>> loads_;
  std::atomic<Load*> offered_ = nullptr;
  std::atomic<Load*> playing_ = nullptr;
  std::atomic<int> edition_ = 0;

  int inputs_;
  Floats in_;
  Floats out_;
  /// Frames of the fade out, and of the fade in, that are left.
  int leaving_ = 0;
  int entering_ = 0;
};

}  // namespace earfield
