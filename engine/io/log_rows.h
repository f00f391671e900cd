#pragma once

#include <functional>

#include "engine/io/log_times.h"
#include "engine/io/table.h"

namespace earfield {

/// `time` and `dt`, by the headings that loggers give them.
Column time_column();
Column time_step_column();

/// Calls `read_row` on each row of a log, and returns the times of those that it took, in seconds
/// of the sound. A row for which it throws UserError is skipped with a warning, unless all are.
std::vector<LogTime> read_log_rows(Table& table, const std::string& name, const LogTiming& timing,
                                   const Warn& warn, const std::function<void()>& read_row);

}  // namespace earfield
