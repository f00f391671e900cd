#pragma once

#include <complex>

#include "engine/space/mic_array.h"
#include "nodes/adaptive/usual_power.h"

namespace earfield {

/// One MVDR beam, y = w^T x with w = R^-1 conj(a) / (a^T R^-1 conj(a)), for the steering vector a.
///
/// R is of the sound itself, each frame divided by the beam's own power (weighted MPDR: Nakatani
/// and Kinoshita 2019). So it is mostly of the moments in which others speak and the target
/// does not, and the beam is slow to cancel the target with its echoes, or for an error in a.
class AdaptiveBeam {
 public:
  struct Options {
    int bins;
    double bin_hertz;
    /// What is kept of R in each frame.
    float forgetting;
    /// Diagonal loading, as a share of that diagonal.
    float loading;
  };

  /// `array` must outlive it.
  AdaptiveBeam(const MicArray& array, Vec3 direction, Options options);

  /// `out` is a complex row.
  void process(ConstRows microphones, Vec3 direction, Rows out) noexcept;
  /// x -= gain a w^T x: takes out of the microphones what the beam passes of them.
  void take_from(Rows microphones, float gain) noexcept;

 private:
  static constexpr int kWidth = 32;

  struct Block {
    NormalEquations equations;
    UsualPower usual_power;
    RowBuffer a;
    RowBuffer w;
    Vec3 direction;
    std::array<float, kWidth> last_power{};
    /// |w|^2, the gain for noise that differs from microphone to microphone.
    std::array<float, kWidth> noise_gain{};
  };

  void steer(int index, Vec3 direction) noexcept;
  void solve(Block& block) noexcept;
  /// Fills `x_` and `y_` for one block.
  void listen(ConstRows microphones, int index) noexcept;
  /// Adds them to R.
  void learn(Block& block) noexcept;

  const MicArray& array_;
  Options options_;
  /// A block is solved once in so many frames.
  int stride_;
  std::int64_t frame_ = 0;
  NormalEquations scratch_;
  std::vector<Block> blocks_;
  RowBuffer x_;
  RowBuffer y_;
  RowBuffer powers_;
  std::array<std::complex<double>, kWidth> manifold_;
};

}  // namespace earfield
