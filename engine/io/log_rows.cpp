#include "engine/io/log_rows.h"

#include <utility>

#include "engine/io/time_of_day.h"

namespace earfield {
namespace {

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
    if (!times_.empty() && *of_day + elapsed_ < times_.back().time - kSecondsInDay / 2)
      elapsed_ += kSecondsInDay;
    return *of_day + elapsed_;
  }

  void keep(double time) {
    if (!times_.empty() && !by_steps_) table_.require({"time"});
    times_.push_back({times_.size(), time});
  }

  std::size_t rows() const { return times_.size(); }

  LogTimes times() && {
    using enum LogTimes::Form;
    return {dated_                                       ? date
            : clock_                                     ? time_of_day
            : table_.has_unit(by_steps_ ? "dt" : "time") ? seconds
                                                         : bare_number,
            std::move(times_)};
  }

 private:
  const Table& table_;
  bool by_steps_;
  bool started_ = false;
  bool clock_ = false;
  bool dated_ = false;
  double elapsed_ = 0;
  std::vector<LogTime> times_;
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

std::vector<LogTime> read_log_rows(Table& table, const std::string& name, const LogTiming& timing,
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
  return std::move(clock).times().against_sound(name, timing, warn);
}

}  // namespace earfield
