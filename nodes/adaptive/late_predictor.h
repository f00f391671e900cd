#pragma once

#include "nodes/adaptive/usual_power.h"

namespace earfield {

/// Weighted prediction error (Nakatani et al. 2010; Yoshioka and Nakatani 2012) in a block of bins.
/// Late reverberation is what earlier frames z predict of this one: y = x - G^T z. G makes the sum
/// of |y|^2 / power least, where the power is the dry sound's, taken from y itself.
class LatePredictor {
 public:
  static constexpr int kWidth = 16;

  struct Options {
    int channels;
    /// In frames: how many predict, and how far back the nearest is.
    int taps;
    int delay;
    /// What is kept of the sums in each frame.
    float forgetting;
  };

  explicit LatePredictor(Options options);

  /// For the bins from `first` on.
  void process(ConstRows in, int first, Rows out) noexcept;
  /// Finds G anew. `scratch` has the sizes of `equations()`.
  void solve(NormalEquations& scratch) noexcept;
  /// Keeps what it has learnt, for a sound that starts afresh.
  void rewind() noexcept { past_.rows().clear(); }

  const NormalEquations& equations() const { return equations_; }

 private:
  Rows frame_back(int frames);

  Options options_;
  NormalEquations equations_;
  /// A ring of frames.
  RowBuffer past_;
  int newest_ = 0;
  /// z, and then x.
  RowBuffer values_;
  RowBuffer g_;
  RowBuffer y_;
  /// Of x now, of x in the long run, and of y.
  Floats power_;
  UsualPower usual_;
  Floats weights_;
};

}  // namespace earfield
