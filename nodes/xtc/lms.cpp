#include "nodes/xtc/lms.h"

#include <random>

#include <Eigen/Core>

#include "faust/kernels.h"

namespace earfield {

namespace {

constexpr int kStepsPerTap = 60;
constexpr float kStepSize = 0.5F;

}  // namespace

LmsDesign::LmsDesign(int taps)
    : taps_(taps), noise_((kStepsPerTap + 3) * taps), heard_(4, (kStepsPerTap + 1) * taps) {
  std::minstd_rand random(2011);
  for (float& sample : noise_) sample = random() % 2 == 0 ? 1 : -1;
}

void LmsDesign::design(const Plant& plant, int delay, float gain, Rows filters) noexcept {
  // Time runs towards lower indices, so that a filter meets the past as one forward row.
  heard_.rows().clear();
  const int length = std::min(plant.responses.width(), taps_ + plant.origin);
  for (int row = 0; row < 4; ++row)
    kernels().weighted_add(noise_.data(), 1, plant.responses[row], std::min(length, 2 * taps_),
                           heard_[row], heard_.width());
  const auto energy = static_cast<float>(mean_square(heard_.rows()) * 2 * taps_);

  filters.clear();
  const int steps = kStepsPerTap * taps_;
  for (int now = steps; now > 0; --now) {
    const float step = kStepSize *
                       std::min(1.0F, 4.0F * static_cast<float>(now) / static_cast<float>(steps)) /
                       (energy + 1e-20F);
    for (int input = 0; input < 2; ++input) {
      auto left = Eigen::VectorXf::Map(filters[input], taps_);
      auto right = Eigen::VectorXf::Map(filters[2 + input], taps_);
      for (int ear = 0; ear < 2; ++ear) {
        const auto from_left = Eigen::VectorXf::Map(heard_[Plant::row(0, ear)] + now, taps_);
        const auto from_right = Eigen::VectorXf::Map(heard_[Plant::row(1, ear)] + now, taps_);
        const float wanted =
            ear == input ? gain * noise_[now + std::min(plant.origin + delay, 2 * taps_)] : 0;
        const float error = wanted - left.dot(from_left) - right.dot(from_right);
        left += step * error * from_left;
        right += step * error * from_right;
      }
    }
  }
}

}  // namespace earfield
