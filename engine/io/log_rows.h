#pragma once

#include <functional>

#include "engine/io/table.h"

namespace earfield {

/// How a log's times are laid against the sound's.
struct LogTiming {
  /// Seconds by which the whole log is moved later.
  std::optional<double> offset;
  /// 0 if it is not known.
  double sound_seconds = 0;
  /// What the user can do about the alignment, for a message.
  std::string remedy;
};

/// `time` and `dt`, by the headings that loggers give them.
Column time_column();
Column time_step_column();

/// Calls `read_row` on each row of a log, and returns the times of those that it took, in seconds
/// of the sound. A row for which it throws UserError is skipped with a warning, unless all are.
///
/// Times count from the first row if they are absolute: Unix time, a date, or any that begin after
/// the sound has ended.
std::vector<double> read_log_rows(Table& table, const std::string& name, const LogTiming& timing,
                                  const Warn& warn, const std::function<void()>& read_row);

/// Seconds since midnight, from "10:00:01.5", "2024-05-01T10:00:01Z" and the like.
std::optional<double> parse_time_of_day(std::string_view text);

}  // namespace earfield
