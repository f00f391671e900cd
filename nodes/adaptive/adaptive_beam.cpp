#include "nodes/adaptive/adaptive_beam.h"

#include <utility>

#include "engine/dsp/float_hygiene.h"
#include "engine/dsp/row_algebra.h"

namespace earfield {
namespace {

// The beam's power is taken as no less than a share of the microphones'; nor than a share of their
// usual power, or the noise in pauses would make all of R; nor than what it would pass of a
// mismatch between them, or cancelling the target would be its own reward.
constexpr float kLeastShare = 0.001F;
constexpr float kQuietShare = 0.01F;
constexpr float kMismatch = 0.01F;
constexpr float kLastFrameShare = 0.2F;
/// R is loaded as if it had so many frames more.
constexpr float kPriorFrames = 20;

}  // namespace

AdaptiveBeam::AdaptiveBeam(const MicArray& array, Vec3 direction, Options options)
    : array_(array),
      options_(options),
      stride_(std::max(2, array.size() / 2)),
      scratch_(array.size(), 1, kWidth),
      x_(2 * array.size(), kWidth),
      y_(2, kWidth),
      powers_(2, kWidth) {
  blocks_.assign((options.bins + kWidth - 1) / kWidth,
                 {scratch_, UsualPower(kWidth, options.forgetting), x_, x_});
  for (int index = 0; index < std::ssize(blocks_); ++index) {
    steer(index, direction);
    solve(blocks_[index]);
  }
}

void AdaptiveBeam::steer(int index, Vec3 direction) noexcept {
  Block& block = blocks_[index];
  block.direction = direction;
  const int first = index * kWidth;
  const std::span bins = std::span(manifold_).first(std::min(kWidth, options_.bins - first));
  for (int m = 0; m < array_.size(); ++m) {
    array_.manifold(m, direction, {first * options_.bin_hertz, options_.bin_hertz}, bins);
    for (std::size_t bin = 0; bin < bins.size(); ++bin) {
      block.a.rows().re(m)[bin] = static_cast<float>(bins[bin].real());
      block.a.rows().im(m)[bin] = static_cast<float>(bins[bin].imag());
    }
  }
}

void AdaptiveBeam::solve(Block& block) noexcept {
  for (int m = 0; m < array_.size(); ++m)
    conjugate(complex_row(block.a.rows(), m), block.equations.side(m));
  // With no sound yet, the constant makes it a delay-and-sum beam.
  block.equations.solve({options_.loading, kPriorFrames * options_.loading}, scratch_,
                        block.w.rows());
  y_.rows().clear();
  kernels().complex_dot_add(block.w[0], block.a[0], array_.size(), y_[0], kWidth);
  for (float& gain : y_.row(0)) gain = 1 / std::max(gain, 1e-20F);
  multiply_rows(block.w.rows(), y_[0], block.w.rows());
  zero_wild_values(block.w.rows(), 1e4F);
  mean_power(block.w.rows(), block.noise_gain.data());
  for (float& gain : block.noise_gain) gain *= static_cast<float>(array_.size());
}

void AdaptiveBeam::listen(ConstRows microphones, int index) noexcept {
  read_block(microphones, index * kWidth, x_.rows());
  y_.rows().clear();
  kernels().complex_dot_add(blocks_[index].w[0], x_[0], array_.size(), y_[0], kWidth);
}

void AdaptiveBeam::learn(Block& block) noexcept {
  mean_power(x_.rows(), powers_[0]);
  mean_power(y_.rows(), powers_[1]);
  block.usual_power.add(powers_[0]);
  for (int bin = 0; bin < kWidth; ++bin) {
    // One frame's power alone is too often near zero, and those few frames would make all of R.
    const float power =
        powers_[1][bin] + kLastFrameShare * std::exchange(block.last_power[bin], powers_[1][bin]);
    const float least = (kLeastShare + kMismatch * block.noise_gain[bin]) * powers_[0][bin] +
                        kQuietShare * block.usual_power[bin];
    powers_[1][bin] = 1 / (power + least + 1e-24F);
  }
  block.equations.add(x_.rows(), powers_[1]);
}

void AdaptiveBeam::process(ConstRows microphones, Vec3 direction, Rows out) noexcept {
  ++frame_;
  for (int index = 0; index < std::ssize(blocks_); ++index) {
    Block& block = blocks_[index];
    if ((frame_ + index) % stride_ == 0) {
      if (block.direction != direction) steer(index, direction);
      block.usual_power.forget(block.equations);
      solve(block);
    }
    listen(microphones, index);
    write_block(y_.rows(), index * kWidth, out);

    learn(block);
  }
}

void AdaptiveBeam::take_from(Rows microphones, float gain) noexcept {
  for (int index = 0; index < std::ssize(blocks_); ++index) {
    listen(microphones, index);
    scale(y_.rows(), gain, y_.rows());
    multiply_subtract(y_.rows(), blocks_[index].a.rows(), x_.rows());
    write_block(x_.rows(), index * kWidth, microphones);
  }
}

}  // namespace earfield
