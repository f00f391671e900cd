#include "nodes/talkers/talker_history.h"

namespace earfield {
namespace {

constexpr double kLeadSeconds = 2;
/// To either side.
constexpr double kSmoothingSeconds = 0.25;

bool is_heard(const Sighting& step) { return step.presence == Presence::real; }

}  // namespace

TalkerHistory::TalkerHistory(int channels, double step_seconds)
    : step_seconds_(step_seconds), paths_(channels) {}

void TalkerHistory::add(const TalkerTracker& tracker) {
  overflowed_ = overflowed_ || tracker.overflows();
  for (int c = 0; c < channels(); ++c)
    paths_[c].push_back({tracker.sighting(c), tracker.generation(c)});
}

void TalkerHistory::revise_talker(std::span<Step> own, std::span<Step> before) const {
  const int size = static_cast<int>(own.size());
  for (int step = 1, last = 0; step < size; ++step) {
    if (!is_heard(own[step])) {
      own[step].direction = own[last].direction;
      continue;
    }
    for (int gap = last + 1; gap < step; ++gap)
      own[gap].direction = unit(
          between(own[last].direction, own[step].direction, 1.0 * (gap - last) / (step - last)));
    last = step;
  }
  const std::vector<Step> rough(own.begin(), own.end());
  for (int step = 0; step < size; ++step) {
    const int reach = std::min({steps_in(kSmoothingSeconds), step, size - 1 - step});
    Vec3 sum;
    for (int near = step - reach; near <= step + reach; ++near) sum = sum + rough[near].direction;
    own[step].direction = unit(sum);
  }
  for (int back = 1; back <= std::min<int>(steps_in(kLeadSeconds), static_cast<int>(before.size()));
       ++back) {
    Step& earlier = before[before.size() - back];
    if (is_heard(earlier)) break;
    earlier = {{own[0].direction, Presence::predicted}, own[0].generation};
  }
}

void TalkerHistory::revise() {
  for (std::vector<Step>& path : paths_) {
    for (auto first = path.begin(); first != path.end();) {
      const auto end = std::find_if(first, path.end(), [&](const Step& step) {
        return step.generation != first->generation;
      });
      if (first->presence != Presence::absent) revise_talker({first, end}, {path.begin(), first});
      first = end;
    }
  }
}

int TalkerHistory::count() const {
  return static_cast<int>(std::ranges::count_if(
      paths_, [](const std::vector<Step>& path) { return std::ranges::any_of(path, is_heard); }));
}

Sighting TalkerHistory::at(int channel, double step) const noexcept {
  const std::vector<Step>& path = paths_[channel];
  if (path.empty()) return {};
  step = std::clamp(step, 0.0, static_cast<double>(path.size() - 1));
  const Step& from = path[static_cast<std::size_t>(step)];
  const Step& to = path[static_cast<std::size_t>(std::ceil(step))];
  if (from.generation != to.generation) return {to.direction, to.presence};
  return {unit(between(from.direction, to.direction, step - std::floor(step))), from.presence};
}

Vec3 TalkerHistory::usual_direction(int channel) const {
  Vec3 sum;
  for (const Step& step : paths_[channel]) {
    if (is_heard(step)) sum = sum + step.direction;
  }
  return unit(sum);
}

}  // namespace earfield
