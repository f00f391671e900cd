#pragma once

#include <optional>
#include <vector>

#include "engine/text/user_error.h"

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

struct LogTime {
  /// Among those that were read.
  std::size_t row;
  double time;
};

/// A log's times as they are written.
struct LogTimes {
  enum class Form { bare_number, seconds, time_of_day, date };

  Form form;
  std::vector<LogTime> rows;

  /// In seconds of the sound, without any stray row that is out of order. They count from the first
  /// row if they are absolute: a date, or any that begin after the sound has ended. Throws
  /// UserError.
  std::vector<LogTime> against_sound(const std::string& name, const LogTiming& timing,
                                     const Warn& warn) &&;
};

}  // namespace earfield
