#pragma once

#include <atomic>

#include "tools/plugin/session_load.h"

namespace earfield {

/// The audio thread's half of a plug-in. It plays one graph, and is handed the next ready made:
/// an edit, to which it fades, or a fresh copy, with which it can start from silence at once.
class Deck {
 public:
  explicit Deck(int inputs);

  // One other thread at a time.

  /// Each replaces any offer that has not been taken. An edition is played as soon as may be, and
  /// a spare is a fresh copy of the last.
  void offer_edition(std::unique_ptr<SessionLoad> load) { offer(std::move(load), edition_ + 1); }
  void offer_spare(std::unique_ptr<SessionLoad> load) { offer(std::move(load), edition_); }
  bool has_offer() const { return offered_ != nullptr; }
  /// Counts from 1.
  int edition() const { return edition_; }
  /// That of the last edition, playing or offered. Valid until the next offer or `tidy`.
  const SessionLoad& current() const;
  /// Frees those that have been played.
  void tidy();

  // The audio thread.

  /// Takes the offer at once. With none, the old load plays on.
  void restart() noexcept;
  void process(const float* const* inputs, float* const* outputs, int frames, const Pose& head,
               const HostControls& controls) noexcept;

 private:
  struct Load {
    std::unique_ptr<SessionLoad> session;
    int edition;
  };

  void offer(std::unique_ptr<SessionLoad> load, int edition);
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
