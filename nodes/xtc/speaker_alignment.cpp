#include "nodes/xtc/speaker_alignment.h"

#include "nodes/xtc/plant.h"

namespace earfield {

namespace {

/// A listener who walks away is not followed with ever more power.
constexpr double kMostGain = 2;

}  // namespace

SpeakerAlignment::SpeakerAlignment(const Options& options)
    : speakers_(options.speakers),
      seat_distance_(
          std::max(PlantModel::kNearest,
                   (norm(speakers_[0] - options.seat) + norm(speakers_[1] - options.seat)) / 2)),
      samples_per_metre_(options.rate / options.speed_of_sound),
      latency_(kSincReach + 1 +
               static_cast<int>(norm(speakers_[0] - speakers_[1]) / 2 * samples_per_metre_)),
      line_(2, 2 * latency_ + 1, options.block),
      lead_(options.rate / options.block),
      gains_{lead_, lead_} {}

void SpeakerAlignment::process(ConstRows in, Vec3 head, Rows out) noexcept {
  const std::array distances{std::max(norm(speakers_[0] - head), PlantModel::kNearest),
                             std::max(norm(speakers_[1] - head), PlantModel::kNearest)};
  const double unit_distance = std::max(seat_distance_, std::ranges::max(distances) / kMostGain);
  // Far away, rounding could make the difference more than the loudspeakers' spacing.
  const double most_lead = latency_ - kSincReach;
  const Glide::Step lead = lead_.towards(
      std::clamp((distances[0] - distances[1]) / 2 * samples_per_metre_, -most_lead, most_lead));
  line_.push(in);
  out.clear();
  for (int speaker = 0; speaker < 2; ++speaker) {
    const double sign = speaker == 0 ? -1 : 1;
    const Glide::Step gain = gains_[speaker].towards(distances[speaker] / unit_distance);
    add_delayed(line_.now(speaker), {latency_ + sign * lead.from, gain.from},
                {latency_ + sign * lead.to, gain.to}, out[speaker], out.width);
  }
}

}  // namespace earfield
