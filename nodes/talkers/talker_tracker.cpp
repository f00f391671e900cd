#include "nodes/talkers/talker_tracker.h"

namespace earfield {
namespace {

// Strengths of bearings.
constexpr double kLeastStrength = 0.01;
constexpr double kLeastShareOfStrongest = 0.15;
constexpr double kLeadingShare = 0.8;
/// Steady noise stays below this. What a leading bearing has beyond it, up to the second, is
/// evidence of a talker for as long as it lasts.
constexpr double kNoiseStrength = 0.012;
constexpr double kMostEvidence = 0.15;
constexpr double kEvidenceNeeded = 0.004;
constexpr double kEvidenceSeconds = 1;

// Degrees.
constexpr double kNarrowestGate = 12;
/// Talkers this near share one peak of the map.
constexpr double kCrowdedDegrees = 24;
/// A peak this near in azimuth is the talker's echo from the floor or the ceiling.
constexpr double kPlumbDegrees = 8;

// Seconds.
constexpr double kPauseSeconds = 0.3;
/// After this a talker may lose its channel, and is no longer taken to be passing another.
constexpr double kSilenceSeconds = 1.5;
constexpr double kSlowingSeconds = 1.4;
constexpr double kCoastingSeconds = 0.22;

/// In square degrees.
double variance_of(const Bearing& bearing) { return 0.5 / bearing.strength; }

}  // namespace

TalkerTracker::TalkerTracker(int channels, double step_seconds)
    : step_seconds_(step_seconds), talkers_(channels) {}

TalkerTracker::Trail* TalkerTracker::match(std::span<Trail> trails,
                                           const Bearing& bearing) noexcept {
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

// Two who pass each other are told apart by their speeds, which their joint peak would make equal.
void TalkerTracker::predict(Trail& trail) const noexcept {
  if (!trail.exists) return;
  trail.silent_seconds += step_seconds_;
  trail.evidence *= std::exp(-step_seconds_ / kEvidenceSeconds);
  trail.filter.predict(step_seconds_);
  const bool crowded = is_crowded(trail);
  if (crowded) trail.filter.trust_speed(std::exp(-step_seconds_ / kCoastingSeconds));
  if (trail.silent_seconds > (crowded ? kSilenceSeconds : kPauseSeconds))
    trail.filter.slow_down(std::exp(-step_seconds_ / kSlowingSeconds));
}

void TalkerTracker::follow(Trail& talker, const Bearing& bearing, bool leads) const noexcept {
  if (talker.silent_seconds == 0) return;
  // The gate is wide after a pause, and an echo could lead it astray.
  if (tall_degrees(talker.filter.direction(), bearing.direction) > kNarrowestGate && !leads) return;
  talker.silent_seconds = 0;
  talker.filter.update(bearing.direction, variance_of(bearing) * (is_crowded(talker) ? 3 : 1));
}

void TalkerTracker::consider(const Bearing& bearing, bool leads) noexcept {
  Trail* candidate = match(candidates_, bearing);
  if (candidate == nullptr && !leads) return;
  if (candidate == nullptr) {
    candidate = &*std::ranges::min_element(candidates_, {}, &Trail::evidence);
    *candidate = {.exists = true, .filter = DirectionFilter(bearing.direction)};
  }
  candidate->silent_seconds = 0;
  candidate->filter.update(bearing.direction, variance_of(bearing));
  if (leads)
    candidate->evidence +=
        std::min(bearing.strength - kNoiseStrength, kMostEvidence) * step_seconds_;
  if (candidate->evidence > kEvidenceNeeded) promote(*candidate);
}

void TalkerTracker::promote(Trail& candidate) noexcept {
  const auto explains = [at = candidate.filter.direction()](const Trail& talker) {
    const Vec3 own = talker.filter.direction();
    return talker.exists && talker.silent_seconds < kPauseSeconds &&
           (tall_degrees(own, at) < kCrowdedDegrees ||
            std::abs(std::remainder(azimuth_degrees(own) - azimuth_degrees(at), 360)) <
                kPlumbDegrees);
  };
  if (std::ranges::any_of(talkers_, explains)) return;
  // A free channel, or else that of the talker who has been silent longest.
  Trail& channel = *std::ranges::max_element(talkers_, {}, [](const Trail& talker) {
    return talker.exists ? talker.silent_seconds : std::numeric_limits<double>::infinity();
  });
  if (channel.exists && channel.silent_seconds < kSilenceSeconds) {
    if (candidate.evidence > 2 * kEvidenceNeeded) overflow_seconds_ = kSilenceSeconds;
    return;
  }
  candidate.generation = channel.generation + 1;
  channel = std::exchange(candidate, {});
}

void TalkerTracker::step(std::span<const Bearing> bearings) noexcept {
  overflow_seconds_ -= step_seconds_;
  for (Trail& talker : talkers_) predict(talker);
  for (Trail& candidate : candidates_) {
    predict(candidate);
    if (candidate.silent_seconds > kEvidenceSeconds) candidate = {};
  }
  for (const Bearing& bearing : bearings) {
    if (!(bearing.strength >
          std::max(kLeastStrength, kLeastShareOfStrongest * bearings[0].strength)))
      break;
    const bool leads =
        bearing.strength > std::max(kNoiseStrength, kLeadingShare * bearings[0].strength);
    Trail* talker = match(talkers_, bearing);
    talker != nullptr ? follow(*talker, bearing, leads) : consider(bearing, leads);
  }
}

Sighting TalkerTracker::sighting(int channel) const noexcept {
  const Trail& talker = talkers_[channel];
  if (!talker.exists) return {};
  return {talker.filter.direction(),
          talker.silent_seconds < kPauseSeconds ? Presence::real : Presence::predicted};
}

}  // namespace earfield
