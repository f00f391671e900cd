#pragma once

#include <algorithm>
#include <array>
#include <utility>

namespace earfield {

/// How many seconds of input to keep queued. It rises only if the input is late again and again,
/// never for one stall, and sinks back when the input has long been steadier.
class QueueTarget {
 public:
  /// A `gap` is the longest for which the queue had to last, from its fullest, in some stretch.
  explicit QueueTarget(double gap) : seconds_(room_for(gap)), aim_(seconds_) {}

  double seconds() const { return seconds_; }

  /// Lets time pass, and returns by how much the queue must be read faster to sink with it.
  double advance(double elapsed) {
    const double fall = std::min(seconds_ - aim_, kSinking * elapsed);
    seconds_ -= fall;
    return fall / elapsed;
  }

  /// Takes the gap of the `elapsed` seconds up to `now`, and whether the queue was too short in
  /// them. Returns whether the target has risen.
  bool observe(double gap, bool too_short, double now, double elapsed) {
    const double before = seconds_;
    if (too_short && gap > seconds_ && gap < kLongestGap) {
      const Shortage oldest =
          std::exchange(shortages_[0], std::exchange(shortages_[1], {gap, now}));
      if (now - oldest.time < kSecondsOfShortages) {
        aim_ = seconds_ = room_for(std::min({gap, shortages_[0].gap, oldest.gap}));
        shortages_ = {};
      }
    }
    widest_ = std::max(widest_, gap);
    watched_ += elapsed;
    if (watched_ > kSecondsOfCalm) {
      if (room_for(widest_) < 0.7 * aim_) aim_ = room_for(widest_);
      widest_ = watched_ = 0;
    }
    return seconds_ > before;
  }

  /// Anything longer is a stall, which no queue should ride out.
  static constexpr double kLongestGap = 0.25;

 private:
  struct Shortage {
    double gap = 0;
    double time = -1e9;
  };

  static constexpr double kSecondsOfShortages = 20;
  static constexpr double kSecondsOfCalm = 20;
  /// Seconds a second: under two cents of pitch.
  static constexpr double kSinking = 1e-3;

  static double room_for(double gap) { return 1.5 * gap + 0.002; }

  double seconds_;
  double aim_;
  std::array<Shortage, 2> shortages_;
  double widest_ = 0;
  double watched_ = 0;
};

}  // namespace earfield
