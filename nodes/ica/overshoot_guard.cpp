#include "nodes/ica/overshoot_guard.h"

#include <Eigen/Core>

#include "faust/kernels.h"

namespace earfield {

OvershootGuard::OvershootGuard(int bins)
    : power_(padded(bins)), heard_(padded(bins) + 2), ceiling_(power_) {}

// Two sources may cancel in one bin of a microphone, but seldom in three.
void OvershootGuard::measure(ConstRows microphones, std::optional<int> microphone) noexcept {
  const int n = microphones.width;
  auto heard = Eigen::ArrayXf::Map(heard_.data(), n + 2);
  heard.setZero();
  for (int m = microphone.value_or(0); m <= microphone.value_or(microphones.count / 2 - 1); ++m) {
    kernels().power(microphones.re(m), 0, power_.data(), n);
    heard.segment(1, n) = heard.segment(1, n).max(Eigen::ArrayXf::Map(power_.data(), n));
  }
  Eigen::ArrayXf::Map(ceiling_.data(), n) =
      heard.segment(1, n) + (heard.head(n) + heard.tail(n)) / 4;
}

void OvershootGuard::apply(ConstRows microphones, std::span<const Reference> references,
                           Rows outputs) noexcept {
  const int n = outputs.width;
  auto power = Eigen::ArrayXf::Map(power_.data(), n);
  for (int out = 0; out < std::ssize(references); ++out) {
    const auto [microphone, gain] = references[out];
    if (out == 0 || microphone != references[out - 1].microphone) measure(microphones, microphone);
    kernels().power(outputs.re(out), 0, power_.data(), n);
    // Far over the ceiling, an output is wrong altogether, and falls below it.
    power = (gain * gain * Eigen::ArrayXf::Map(ceiling_.data(), n) / (power + 1e-30F)).min(1);
    power = power.sqrt() * power.max(0.25F).sqrt();
    for (float* part : {outputs.re(out), outputs.im(out)})
      kernels().multiply(part, power_.data(), part, n);
  }
}

}  // namespace earfield
