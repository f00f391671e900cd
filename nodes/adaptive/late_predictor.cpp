#include "nodes/adaptive/late_predictor.h"

#include "engine/dsp/float_hygiene.h"
#include "engine/dsp/row_algebra.h"

namespace earfield {
namespace {

/// The dry power is taken as no less than this share of the long run's, or pauses would rule.
constexpr float kLeastPower = 0.01F;
/// The share keeps single precision stable, and the constant keeps G small until there is evidence.
constexpr NormalEquations::Loading kLoading{2e-5F, 3};
/// A prediction that adds sound is wrong, as when a talker has moved, and is cut to this gain.
constexpr float kMostPowerGain = 2;

}  // namespace

LatePredictor::LatePredictor(Options options)
    : options_(options),
      equations_(options.channels * options.taps, options.channels, kWidth),
      past_(2 * options.channels * (options.taps + options.delay), kWidth),
      values_(2 * options.channels * (options.taps + 1), kWidth),
      g_(2 * options.channels * options.taps * options.channels, kWidth),
      y_(2 * options.channels, kWidth),
      power_(kWidth),
      usual_(kWidth, options.forgetting),
      weights_(kWidth) {}

Rows LatePredictor::frame_back(int frames) {
  const int length = options_.taps + options_.delay;
  return past_.rows().slice((newest_ + length - frames) % length * y_.count(), y_.count());
}

void LatePredictor::process(ConstRows in, int first, Rows out) noexcept {
  const int rows = y_.count();
  newest_ = (newest_ + 1) % (options_.taps + options_.delay);
  const Rows x = frame_back(0);
  read_block(in, first, x);
  for (int tap = 0; tap < options_.taps; ++tap)
    copy(frame_back(options_.delay + tap), values_.rows().slice(tap * rows, rows));
  copy(x, values_.rows().slice(options_.taps * rows, rows));

  const Rows y = y_.rows();
  copy(x, y);
  for (int k = 0; k < options_.channels * options_.taps; ++k)
    multiply_subtract(complex_row(values_.rows(), k), g_.rows().slice(k * rows, rows), y);

  mean_power(x, power_.data());
  mean_power(y, weights_.data());
  usual_.add(power_.data());
  for (int bin = 0; bin < kWidth; ++bin) {
    const float dry = std::min(weights_[bin], kMostPowerGain * power_[bin]);
    // Digital silence says nothing of the room.
    const float weight = power_[bin] > 1e-24F ? 1 / std::max(dry, kLeastPower * usual_[bin]) : 0;
    power_[bin] = weights_[bin] > dry ? std::sqrt(dry / weights_[bin]) : 1;
    weights_[bin] = weight;
  }
  multiply_rows(y, power_.data(), y);
  write_block(y, first, out);
  equations_.add(values_.rows(), weights_.data());
}

void LatePredictor::solve(NormalEquations& scratch) noexcept {
  usual_.forget(equations_);
  equations_.solve(kLoading, scratch, g_.rows());
  zero_wild_values(g_.rows(), 1e4F);
}

}  // namespace earfield
