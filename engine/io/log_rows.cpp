#include "engine/io/log_rows.h"

#include <algorithm>
#include <array>

namespace earfield {
namespace {

constexpr double kHour = 3600;
constexpr double kDay = 24 * kHour;

/// Takes the digits off the front, and says how many there were.
double take_digits(std::string_view& text, std::size_t& count) {
  const std::size_t length = std::min(text.find_first_not_of("0123456789"), text.size());
  const double number = parse_number(text.substr(0, length)).value_or(0);
  text.remove_prefix(length);
  count = length;
  return number;
}

/// Of what follows a time: "+02:00", " -0700", "Z".
double zone_seconds(std::string_view rest) {
  const std::size_t sign = rest.find_first_of("+-");
  if (sign == std::string_view::npos) return 0;
  const std::string digits = heading_key(rest.substr(sign)) + "00";
  return (rest[sign] == '-' ? -1 : 1) * (parse_number(digits.substr(0, 2)).value_or(0) * kHour +
                                         parse_number(digits.substr(2, 2)).value_or(0) * 60);
}

struct ClockUnit {
  std::string_view name;
  double seconds;
};

constexpr auto kClockUnits =
    std::to_array<ClockUnit>({{"s", 1}, {"ms", 1e-3}, {"us", 1e-6}, {"ns", 1e-9}});

/// That which makes it a date in this century; or else the one in which rows come at a likely rate.
ClockUnit likely_unit(const std::vector<double>& times) {
  constexpr double kLongestStep = 2;
  std::vector<double> steps;
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (times[i] > times[i - 1]) steps.push_back(times[i] - times[i - 1]);
  }
  std::ranges::sort(steps);
  const double step = steps.empty() ? 1 : steps[steps.size() / 2];
  // .NET counts from the year 1, and Windows from 1601.
  if ((times[0] > 6.3e17 && times[0] < 6.6e17) || (times[0] > 1.26e17 && times[0] < 1.6e17))
    return {"ticks of 100 ns", 1e-7};
  for (const ClockUnit& unit : kClockUnits) {
    const double date = times[0] * unit.seconds;
    // Nanoseconds since a recent start look like a date in coarser units, but for their steps.
    const bool too_sparse = times.size() > 20 && step * unit.seconds > 5 * kLongestStep;
    if (date > 1e9 && date < 4e9 && !too_sparse) return unit;
  }
  for (const ClockUnit& unit : kClockUnits) {
    if (step * unit.seconds <= kLongestStep || times.size() <= 3) return unit;
  }
  return kClockUnits.back();
}

/// Gathers the times of a log's rows, as they are written.
class LogClock {
 public:
  explicit LogClock(const Table& table)
      : table_(table), by_steps_(!table.has("time") && table.has("dt")) {}

  /// Of the current row. It must be asked of every row, since steps add up.
  double read() {
    if (by_steps_) return elapsed_ += std::exchange(started_, true) ? table_.number("dt") : 0;
    const std::string cell = table_.text("time");
    const auto of_day = parse_time_of_day(cell);
    if (!of_day && clock_)
      table_.refuse(fmt::format("'time' is '{}', which is no time of day", cell));
    if (!of_day) return table_.number("time", 1e20);
    if (!std::exchange(clock_, true)) dated_ = cell.find_first_of("-/") < cell.find(':');
    // Midnight has passed.
    if (!times_.empty() && *of_day + elapsed_ < times_.back() - kDay / 2) elapsed_ += kDay;
    return *of_day + elapsed_;
  }

  void keep(double time) {
    if (!times_.empty() && !by_steps_) table_.require({"time"});
    if (!times_.empty() && time < times_.back())
      table_.refuse(fmt::format("time goes back from {} to {}", times_.back(), time));
    times_.push_back(time);
  }

  std::size_t rows() const { return times_.size(); }

  std::vector<double> seconds(const std::string& name, const LogTiming& timing,
                              const Warn& warn) && {
    const double first = times_[0];
    const double offset = timing.offset.value_or(0);
    const double latest_start =
        timing.sound_seconds > 0 ? timing.sound_seconds : (clock_ ? kHour : kDay);
    const bool absolute = dated_ || (first >= latest_start && first + offset >= latest_start);
    const bool in_seconds = !absolute || clock_ || table_.has_unit("time");
    const ClockUnit unit = in_seconds ? kClockUnits[0] : likely_unit(times_);
    for (double& time : times_) time = (time - (absolute ? first : 0)) * unit.seconds + offset;
    if (absolute && times_.size() > 1 && !timing.offset) {
      warn(fmt::format("{} starts at {}, so its first row is taken as the start of the sound{}{}",
                       name, clock_ ? "a time of day" : fmt::format("{:.15g} {}", first, unit.name),
                       timing.remedy.empty() ? "" : "; ", timing.remedy));
    }
    return std::move(times_);
  }

 private:
  const Table& table_;
  bool by_steps_;
  bool started_ = false;
  bool clock_ = false;
  bool dated_ = false;
  double elapsed_ = 0;
  std::vector<double> times_;
};

}  // namespace

Column time_column() {
  // Sensor Logger's first counts from the start of the sound that it records.
  return {"time",
          Measure::duration,
          {"secondselapsed",
           "time",
           "t",
           "timestamp",
           "seconds",
           "elapsed",
           "elapsedtime",
           "timeelapsed",
           "elapsedseconds",
           "unixtime",
           "unixtimestamp",
           "epoch",
           "utctime",
           "timeintervalsince1970",
           "motiontimestampsincereboot",
           "loggingtime",
           "datetime",
           "isotime",
           "systemtime",
           "unitytime",
           "timesincestartup",
           "realtimesincestartup",
           "ovrtimestamp",
           "stamp",
           "ts",
           "clock"}};
}

Column time_step_column() { return {"dt", Measure::duration, {"deltatime"}, true}; }

std::optional<double> parse_time_of_day(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos) return {};
  text.remove_prefix(text.substr(0, colon).find_last_not_of("0123456789") + 1);
  double seconds = 0;
  int parts = 0;
  for (bool more = true; more; ++parts) {
    std::size_t digits = 0;
    seconds = 60 * seconds + take_digits(text, digits);
    if (digits == 0 || digits > 4) return {};
    more = parts < 2 && text.starts_with(':');
    if (more) text.remove_prefix(1);
  }
  if (text.find_first_of(".,:") == 0) {
    text.remove_prefix(1);
    std::size_t digits = 0;
    const double fraction = take_digits(text, digits);
    seconds += fraction / std::pow(10.0, digits);
  }
  const std::string rest = lower_case(trimmed(text));
  if (rest.starts_with("am") || rest.starts_with("pm"))
    seconds = std::fmod(seconds, kDay / 2) + (rest[0] == 'p' ? kDay / 2 : 0);
  return seconds - zone_seconds(rest);
}

std::vector<double> read_log_rows(Table& table, const std::string& name, const LogTiming& timing,
                                  const Warn& warn, const std::function<void()>& read_row) {
  // More than a rare row with too many cells means that the table is misunderstood.
  constexpr std::size_t kRowsPerOverfull = 20;
  table.require({});
  LogClock clock(table);
  std::string first_cause;
  std::size_t lost = 0;
  std::size_t overfull = 0;
  std::string overfull_cause;
  while (true) {
    bool split = false;
    double time = 0;
    try {
      if (!table.next()) break;
      split = true;
      time = clock.read();
      if (table.is_broken_off()) table.refuse("the row is cut off");
      read_row();
    } catch (const UserError& error) {
      if (lost++ == 0) first_cause = error.what();
      if (!split && overfull++ == 0) overfull_cause = error.what();
      continue;
    }
    clock.keep(time);
  }
  if (overfull * kRowsPerOverfull > clock.rows()) throw UserError(overfull_cause);
  if (clock.rows() == 0 && lost > 0) throw UserError(first_cause);
  if (clock.rows() == 0) table.refuse("the table has no rows");
  if (lost > 0)
    warn(fmt::format("{}; skipped {} of {}", first_cause,
                     lost == 1 ? "that row" : counted(static_cast<std::int64_t>(lost), "such row"),
                     lost + clock.rows()));
  return std::move(clock).seconds(name, timing, warn);
}

}  // namespace earfield
