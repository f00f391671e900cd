#pragma once

#include <utility>

#include "nodes/adaptive/normal_equations.h"

namespace earfield {

/// The mean power of each bin in a block, over the memory of some normal equations.
///
/// Their frames are weighted by one over their power, so faint noise counts as much as speech.
/// A pause after speech is held down by a floor under that power; one before it, by `forget`.
class UsualPower {
 public:
  UsualPower(int width, float forgetting)
      : forgetting_(forgetting), now_(width), before_(width), kept_(width) {}

  void add(const float* power) noexcept {
    for (int bin = 0; bin < std::ssize(now_); ++bin)
      now_[bin] += (1 - forgetting_) * (power[bin] - now_[bin]);
    kept_since_ *= forgetting_;
  }
  float operator[](int bin) const { return now_[bin]; }

  /// Forgets for the frames since the last call, and also by as much as the sound has grown.
  void forget(NormalEquations& equations) noexcept {
    for (int bin = 0; bin < std::ssize(now_); ++bin) {
      const float before = std::exchange(before_[bin], now_[bin]);
      kept_[bin] = kept_since_ * std::min(1.0F, before / (now_[bin] + 1e-30F));
    }
    equations.forget(kept_.data());
    kept_since_ = 1;
  }

 private:
  float forgetting_;
  float kept_since_ = 1;
  Floats now_;
  Floats before_;
  Floats kept_;
};

}  // namespace earfield
