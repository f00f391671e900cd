#include "nodes/talkers/talker_tracker.h"

#include "nodes/talkers/tune.h"

namespace earfield {
namespace {

#define kLeastStrength TUNE(LS, 0.02)
#define kBearingVariance TUNE(BV, 1.0)
#define kSpeedNoise TUNE(SN, 100)
#define kPlaceNoise TUNE(PN, 2)
#define kFirstSpeed TUNE(FS, 15)
#define kCrowdedDegrees TUNE(CD, 16)
#define kWidestGate TUNE(WG, 35)
#define kNarrowestGate TUNE(NG, 12)
#define kEvidenceNeeded TUNE(EV, 0.02)
#define kEvidenceSeconds TUNE(ES, 1)
#define kPauseSeconds TUNE(PS, 0.3)
#define kSlowing TUNE(SL, 0.7)
#define kBirthStrength TUNE(BS, 0.04)
#define kYieldSeconds TUNE(YS, 1.5)

double variance_of(const Bearing& bearing) { return kBearingVariance / bearing.strength; }

}  // namespace

DirectionFilter::DirectionFilter(Vec3 start)
    : direction_(start), variance_(25), speed_variance_(kFirstSpeed * kFirstSpeed) {}

void DirectionFilter::predict(double seconds, double slowing) noexcept {
  direction_ = Rotation::about(kUp, speed_ * seconds) * direction_;
  const double kept = 1 - std::min(1.0, slowing * seconds);
  speed_ *= kept;
  variance_ += seconds * (2 * covariance_ + seconds * speed_variance_ + kPlaceNoise);
  covariance_ = kept * (covariance_ + seconds * speed_variance_);
  speed_variance_ = kept * kept * speed_variance_ + seconds * kSpeedNoise;
  if (const double excess = variance_ / std::pow(kWidestGate / 3, 2); excess > 1) {
    variance_ /= excess;
    covariance_ /= excess;
  }
}

void DirectionFilter::update(Vec3 measured, double variance) noexcept {
  const double total = variance_ + variance;
  // The innovation in azimuth, which counts for less towards a pole.
  speed_ += covariance_ / total * degrees(cross(direction_, measured).z);
  direction_ = unit(between(direction_, measured, variance_ / total));
  speed_variance_ -= covariance_ * covariance_ / total;
  covariance_ *= variance / total;
  variance_ *= variance / total;
}

TalkerTracker::TalkerTracker(int channels, double step_seconds)
    : step_seconds_(step_seconds), talkers_(channels) {}

TalkerTracker::Trail* TalkerTracker::match(std::span<Trail> trails, const Bearing& bearing) noexcept {
  Trail* best = nullptr;
  double least = std::numeric_limits<double>::infinity();
  for (Trail& trail : trails) {
    if (!trail.exists) continue;
    const double off = tall_degrees(trail.filter.direction(), bearing.direction);
    if (off > std::max(kNarrowestGate, 3 * std::sqrt(trail.filter.variance()))) continue;
    const double variance = trail.filter.variance() + variance_of(bearing);
    const double cost = off * off / variance + std::log(variance);
    if (cost >= least) continue;
    least = cost;
    best = &trail;
  }
  return best;
}

bool TalkerTracker::is_crowded(const Trail& talker) const noexcept {
  return std::ranges::any_of(talkers_, [&](const Trail& other) {
    return other.exists && &other != &talker &&
           tall_degrees(other.filter.direction(), talker.filter.direction()) < kCrowdedDegrees;
  });
}

void TalkerTracker::take(const Bearing& bearing, bool leads) noexcept {
  if (Trail* talker = match(talkers_, bearing)) {
    const double off = tall_degrees(talker->filter.direction(), bearing.direction);
    if (talker->silent_seconds == 0) return;
    // After a pause, an echo could lead it astray.
    if (off > kNarrowestGate && (!leads || bearing.strength < kBirthStrength)) return;
    talker->silent_seconds = 0;
    talker->filter.update(bearing.direction, variance_of(bearing) * (is_crowded(*talker) ? TUNE(CR, 30) : 1));
    return;
  }
  Trail* candidate = match(candidates_, bearing);
  const double evidence = leads ? std::max(0.0, bearing.strength - kBirthStrength) * step_seconds_ : 0;
  if (candidate == nullptr && evidence == 0) return;
  if (candidate == nullptr) {
    candidate = &*std::ranges::min_element(candidates_, {}, &Trail::evidence);
    *candidate = {.exists = true, .filter = DirectionFilter(bearing.direction)};
  }
  candidate->silent_seconds = 0;
  candidate->filter.update(bearing.direction, variance_of(bearing));
  candidate->evidence += std::min(evidence, TUNE(EC, 0.15) * step_seconds_);
  if (candidate->evidence > kEvidenceNeeded) promote(*candidate);
}

void TalkerTracker::promote(Trail& candidate) noexcept {
  const auto near = [&](const Trail& talker) {
    return talker.exists && talker.silent_seconds < kPauseSeconds && tall_degrees(talker.filter.direction(), candidate.filter.direction()) < TUNE(BD, 22);
  };
  if (std::ranges::any_of(talkers_, near)) return;
  // A free channel, or else that of the talker who has been silent longest.
  Trail& channel = *std::ranges::max_element(talkers_, {}, [](const Trail& talker) {
    return talker.exists ? talker.silent_seconds : std::numeric_limits<double>::infinity();
  });
  if (channel.exists && channel.silent_seconds < kYieldSeconds) return;
  candidate.generation = channel.generation + 1;
  channel = std::exchange(candidate, {});
}

void TalkerTracker::step(std::span<const Bearing> bearings) noexcept {
  for (const std::span<Trail> trails : {std::span(talkers_), std::span<Trail>(candidates_)}) {
    for (Trail& trail : trails) {
      trail.silent_seconds += step_seconds_;
      trail.filter.predict(step_seconds_, trail.silent_seconds > kPauseSeconds ? kSlowing : 0);
      trail.evidence *= std::exp(-step_seconds_ / kEvidenceSeconds);
    }
  }
  for (Trail& candidate : candidates_) {
    if (candidate.silent_seconds > kEvidenceSeconds) candidate = {};
  }
  for (const Bearing& bearing : bearings) {
    if (bearing.strength > std::max(kLeastStrength, TUNE(RS, 0.15) * bearings[0].strength)) take(bearing, bearing.strength >= TUNE(LD, 0.8) * bearings[0].strength);
  }
}

Sighting TalkerTracker::sighting(int channel) const noexcept {
  const Trail& talker = talkers_[channel];
  if (!talker.exists) return {};
  return {talker.filter.direction(), talker.silent_seconds < kPauseSeconds ? Presence::real : Presence::predicted};
}

}  // namespace earfield
