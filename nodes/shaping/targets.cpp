#include "nodes/shaping/targets.h"

#include <numeric>

#include "nodes/talkers/tracked_input.h"

namespace earfield {
namespace {

constexpr double kLoudnessSeconds = 0.4;
/// Another talker takes over as the loudest at this many times the power.
constexpr double kTakeOver = 2;

}  // namespace

Targets::Targets(const Setup& setup)
    : latency_(setup.input_latency),
      forgetting_(forgetting_factor(kLoudnessSeconds * setup.frames_per_second(setup.in[0]))) {
  for (int input = 1; input < std::ssize(setup.in); ++input) {
    int row = 0;
    for (const Channel& channel : tracked_channels(setup, input, "targets")) {
      const Target target{channel, input, row++};
      if (target.channel.label == kNoseLabel) {
        nose_ = target;
      } else {
        talkers_.push_back(target);
      }
    }
  }
}

void Targets::read(const Tick& tick) noexcept {
  tick_ = tick.index;
  for (int t = 0; t < talkers(); ++t) {
    Target& talker = talkers_[t];
    const std::span<const float> bands = tick.in[talker.input].row(talker.row);
    talker.power = forgetting_ * talker.power + std::reduce(bands.begin(), bands.end());
    if (talker.power > kTakeOver * talkers_[loudest_].power) loudest_ = t;
  }
}

std::optional<Vec3> Targets::talker(int number) const noexcept {
  const int index = number == 0 ? loudest_ : number - 1;
  return index < talkers() ? direction_of(talkers_[index]) : std::nullopt;
}

std::optional<Vec3> Targets::direction_of(const Target& target) const noexcept {
  if (target.channel.presence_at(tick_, latency_) == Presence::absent) return {};
  return target.channel.place_at(tick_, latency_).vector;
}

}  // namespace earfield
