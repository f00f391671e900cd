#include "engine/io/log_times.h"

#include <algorithm>
#include <array>

#include "engine/io/time_of_day.h"
#include "engine/text/words.h"

namespace earfield {
namespace {

/// Fewer are written by hand, and mean what they say.
constexpr std::size_t kRowsOfALogger = 20;
/// In seconds, between a logger's rows.
constexpr double kLongestLogStep = 2;

struct ClockUnit {
  std::string_view name;
  double seconds;
};

constexpr auto kClockUnits =
    std::to_array<ClockUnit>({{"s", 1}, {"ms", 1e-3}, {"us", 1e-6}, {"ns", 1e-9}});

double median_step(const std::vector<LogTime>& rows) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (rows[i].time > rows[i - 1].time) steps.push_back(rows[i].time - rows[i - 1].time);
  }
  std::ranges::sort(steps);
  return steps.empty() ? 1 : steps[steps.size() / 2];
}

/// That which makes it a date in this century; or else the one in which rows come at a likely rate.
ClockUnit likely_unit(const std::vector<LogTime>& rows) {
  const double first = rows[0].time;
  const double step = median_step(rows);
  // .NET counts from the year 1, Windows from 1601, and spreadsheets in days.
  if ((first > 6.3e17 && first < 6.6e17) || (first > 1.26e17 && first < 1.6e17))
    return {"ticks of 100 ns", 1e-7};
  if (first > 36'000 && step * kSecondsInDay <= kLongestLogStep) return {"days", kSecondsInDay};
  for (const ClockUnit& unit : kClockUnits) {
    // Nanoseconds since a recent start look like a date in coarser units, but for their steps.
    const bool too_sparse =
        rows.size() > kRowsOfALogger && step * unit.seconds > 5 * kLongestLogStep;
    if (first * unit.seconds > 1e9 && first * unit.seconds < 4e9 && !too_sparse) return unit;
  }
  for (const ClockUnit& unit : kClockUnits) {
    if (step * unit.seconds <= kLongestLogStep || rows.size() <= 3) return unit;
  }
  return kClockUnits.back();
}

/// The longest subsequence whose times never go back, by patience sorting.
std::vector<LogTime> longest_in_order(const std::vector<LogTime>& rows) {
  std::vector<double> least_ends;
  std::vector<std::size_t> lengths;
  for (const LogTime& row : rows) {
    const std::size_t length =
        lengths.emplace_back(std::ranges::upper_bound(least_ends, row.time) - least_ends.begin());
    (length == least_ends.size() ? least_ends.emplace_back() : least_ends[length]) = row.time;
  }
  std::vector<LogTime> kept(least_ends.size());
  for (std::size_t i = rows.size(), left = kept.size(); left > 0;) {
    if (lengths[--i] == left - 1) kept[--left] = rows[i];
  }
  return kept;
}

void drop_strays(std::vector<LogTime>& rows, const std::string& name, const Warn& warn) {
  constexpr double kYears = 1e8;
  std::vector<LogTime> kept = longest_in_order(rows);
  // A logger may write its first row before it has the time.
  if (kept.size() > kRowsOfALogger && kept[0].time == 0 &&
      kept[1].time > std::max(kYears, 1000 * median_step(kept)))
    kept.erase(kept.begin());
  const std::size_t strays = rows.size() - kept.size();
  if (const auto back = std::ranges::is_sorted_until(rows, {}, &LogTime::time);
      strays * kRowsOfALogger > rows.size())
    fail("{}: time goes back from {} to {}", name, (back - 1)->time,
         std::min(back, rows.end() - 1)->time);
  if (strays > 0)
    warn(fmt::format("{}: skipped {} whose time is out of order", name,
                     counted(static_cast<std::int64_t>(strays), "row")));
  rows = std::move(kept);
}

/// Spreads out the rows that share each tick of a clock that is too coarse, unless most have their
/// own.
bool spread_repeats(std::vector<LogTime>& rows) {
  std::vector<std::size_t> starts;
  std::size_t fullest = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (i == 0 || rows[i].time > rows[i - 1].time) starts.push_back(i);
    fullest = std::max(fullest, i + 1 - starts.back());
  }
  if (rows.size() < kRowsOfALogger || starts.size() < 2 || 3 * starts.size() > rows.size())
    return false;
  const double usual_step = median_step(rows) / static_cast<double>(fullest);
  starts.push_back(rows.size());
  for (std::size_t tick = 0; tick + 1 < starts.size(); ++tick) {
    const auto count = static_cast<double>(starts[tick + 1] - starts[tick]);
    const bool last = tick + 2 == starts.size();
    // The log starts and ends part of the way through a tick.
    const double end = last ? rows.back().time + count * usual_step : rows[starts[tick + 1]].time;
    const double step = last || tick == 0 ? usual_step : (end - rows[starts[tick]].time) / count;
    for (std::size_t i = starts[tick]; i < starts[tick + 1]; ++i)
      rows[i].time = end - static_cast<double>(starts[tick + 1] - i) * step;
  }
  return true;
}

}  // namespace

std::vector<LogTime> LogTimes::against_sound(const std::string& name, const LogTiming& timing,
                                             const Warn& warn) && {
  drop_strays(rows, name, warn);
  const double written_start = rows[0].time;
  const double offset = timing.offset.value_or(0);
  const double latest_start = timing.sound_seconds > 0
                                  ? timing.sound_seconds
                                  : (form == Form::time_of_day ? kSecondsInHour : kSecondsInDay);
  const bool absolute = form == Form::date ||
                        (written_start >= latest_start && written_start + offset >= latest_start);
  const bool overlong = rows.size() >= kRowsOfALogger && timing.sound_seconds > 0 &&
                        rows.back().time > 100 * timing.sound_seconds;
  const ClockUnit unit =
      form == Form::bare_number && (absolute || overlong) ? likely_unit(rows) : kClockUnits[0];
  if (absolute && spread_repeats(rows))
    warn(fmt::format("{} has many rows at each time, which are spread evenly", name));
  const double origin = absolute ? rows[0].time : 0;
  for (LogTime& row : rows) row.time = (row.time - origin) * unit.seconds + offset;
  if (absolute && rows.size() > 1 && !timing.offset) {
    warn(fmt::format(
        "{} starts at {}, so its first row is taken as the start of the sound{}{}", name,
        form >= Form::time_of_day ? "a time of day"
                                  : fmt::format("{:.15g} {}", written_start, unit.name),
        timing.remedy.empty() ? "" : "; ", timing.remedy));
  } else if (!absolute && unit.seconds != 1) {
    warn(fmt::format(
        "{0}: its times are taken as {1}; the heading 'time ({1})' or 'time (s)' settles that",
        name, unit.name));
  }
  return std::move(rows);
}

}  // namespace earfield
