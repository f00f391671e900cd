#pragma once

#include "engine/graph/processor.h"
#include "engine/host/show/controls.h"

namespace earfield {

// What an automation file may set beside the controls.
constexpr std::string_view kMuteRow = "mute";
constexpr std::string_view kCueRow = "cue";
constexpr std::string_view kGraphRow = "graph";
constexpr std::string_view kEditRow = "edit";
constexpr std::string_view kSetRow = "set";
constexpr std::string_view kClockRow = "clock";
constexpr std::string_view kOriginRow = "origin";

/// A row of an automation file, whose format is in docs/show.md.
struct Change {
  /// On the clock of the input.
  double seconds = 0;
  Setting setting;
  /// Unset for a jump, or for a cue's own time.
  std::optional<double> fade_seconds;
  /// In place of the value of a kGraphRow or a kEditRow, and the values that come in with it.
  std::optional<YamlSource> graph;
  Settings values;
  /// The file and the line, for messages.
  Location where;
};

/// In order of time. Throws UserError.
std::vector<Change> read_automation(const std::filesystem::path& path, const Warn& warn);

std::string automation_header();
/// For a file in `folder`.
std::string automation_row(const Change& change, const std::filesystem::path& folder);

}  // namespace earfield
