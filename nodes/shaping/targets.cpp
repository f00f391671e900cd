#include "nodes/shaping/targets.h"

#include <numeric>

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
    const Stream& in = setup.in[input];
    if (in.framing != setup.in[0].framing || in.mount != setup.in[0].mount ||
        !std::ranges::all_of(in.channels, [](const Channel& c) { return c.track != nullptr; }))
      setup.args.refuse("'targets' must come from a 'track-talkers' or a 'nose' on the same map");
    for (int row = 0; row < in.size(); ++row) {
      const Target target{in.channels[row], input, row};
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
