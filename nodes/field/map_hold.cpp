#include "nodes/field/map_hold.h"

#include "engine/dsp/fade.h"

namespace earfield {
namespace {

constexpr double kUsualSeconds = 0.03;
/// The mean squared change of the covariance's entries, from which the map follows at once.
constexpr float kChanged = 1e-3F;
/// It slows gradually, so that the estimate has converged by the time that it is held.
constexpr double kSlowingSeconds = 0.08;
constexpr double kLongestSeconds = 1;

}  // namespace

MapHold::MapHold(int entries, int atoms, double frames_per_second)
    : frames_per_second_(frames_per_second), usual_(entries, kStrip), held_(atoms, kStrip) {}

void MapHold::observe(ConstRows covariance, int frames) noexcept {
  const auto kept_of = [&](double seconds) {
    return forgetting_factor(seconds * frames_per_second_ / frames);
  };
  const float covariance_step = 1 - kept_of(kUsualSeconds);
  StripArray change = StripArray::Zero();
  for (int entry = 0; entry < covariance.count; ++entry) {
    auto usual = strip_at(usual_[entry]);
    const StripArray difference = strip_at(covariance[entry]) - usual;
    change += difference.square();
    usual += covariance_step * difference;
  }
  steps_ = (kept_of(kSlowingSeconds) * steps_)
               .max(change / (kChanged * static_cast<float>(covariance.count)))
               .max(1 - kept_of(kLongestSeconds))
               .min(1);
}

}  // namespace earfield
