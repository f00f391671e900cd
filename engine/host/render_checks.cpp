#include "engine/host/render_checks.h"

#include "engine/graph/player.h"

namespace earfield {
namespace {

template <class T>
void check_times(const std::string& name, const Timeline<T>& log, double seconds,
                 std::string_view mover, std::string_view remedy, const Warn& warn) {
  if (!log.moves()) return;
  const double first = log.keys().front().seconds;
  const double last = log.keys().back().seconds;
  if (first >= seconds) {
    warn(fmt::format("{} starts at {} s, after the sound ends, so {} never moves; {}", name, first,
                     mover, remedy));
  } else if (last <= 0 && first < last) {
    warn(fmt::format("{} ends at {} s, before the sound starts, so {} never moves; {}", name, last,
                     mover, remedy));
  } else if (last > 100 * seconds) {
    warn(
        fmt::format("{} runs to {:g} s; if that is wrong, give its times' unit in their heading, "
                    "such as 'time (ms)'",
                    name, last));
  }
}

}  // namespace

void check_pose_times(const std::string& name, const PoseLog& log, double seconds,
                      std::string_view remedy, const Warn& warn) {
  check_times(name, log, seconds, "the head", remedy, warn);
}

void check_rendered_input(const Processor& processor, const std::string& name, double seconds,
                          const Warn& warn) {
  if (const std::int64_t wild = processor.player().wild_samples(); wild > 0) {
    warn(fmt::format("{} has {} of NaN, infinity or absurd size; each was taken as zero", name,
                     counted(wild, "sample")));
  }
  for (const auto& step : processor.plan().steps) {
    for (const Argument& argument : step->arguments().all()) {
      for (std::size_t i = 0; i < argument.paths.size(); ++i)
        check_times(fmt::format("path {} of '{}'", i + 1, step->name()), argument.paths[i].points,
                    seconds, "its source", "count its times from the start of the sound", warn);
    }
  }
}

}  // namespace earfield
