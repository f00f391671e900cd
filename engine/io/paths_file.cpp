#include "engine/io/paths_file.h"

#include "engine/graph/parameter.h"
#include "engine/io/log_rows.h"
#include "engine/io/table.h"

namespace earfield {

std::string paths_table(const std::vector<Path>& paths) {
  std::vector<std::tuple<double, std::size_t, double, double>> rows;
  for (std::size_t source = 1; source <= paths.size(); ++source) {
    for (const auto& [seconds, angles] : paths[source - 1].points.keys())
      rows.emplace_back(seconds, source, std::remainder(angles.x, 360), angles.y);
  }
  std::ranges::sort(rows);
  std::string text = "# earfield: 1\ntime,source,azimuth,elevation\n";
  for (const auto& [seconds, source, azimuth, elevation] : rows)
    text += fmt::format("{:.3f},{},{:.1f},{:.1f}\n", seconds, source, azimuth, elevation);
  return text;
}

std::vector<Path> read_paths(const File& file, const Warn& warn) {
  Table table(file,
              {time_column(),
               {"source", Measure::none, {"talker", "channel"}},
               {"azimuth", Measure::angle, {"az", "azi", "azim"}},
               {"elevation", Measure::angle, {"el", "ele", "elev"}}},
              warn);
  table.require({"time", "source", "azimuth"});
  std::vector<Path> paths;
  while (table.next()) {
    const double source = table.number("source");
    if (source < 1 || source > kMostChannels || source != std::floor(source))
      table.refuse(fmt::format("a source is a channel's number, from 1, not {:g}", source));
    paths.resize(std::max(paths.size(), static_cast<std::size_t>(source)));
    Path& path = paths[static_cast<std::size_t>(source) - 1];
    const double seconds = table.number("time");
    if (!path.points.keys().empty() && seconds < path.points.keys().back().seconds)
      table.refuse("a source's times must not go backwards");
    if (std::abs(table.number("elevation")) > 90)
      table.refuse("an elevation runs from -90 to 90 deg");
    path.turn_to(seconds, table.number("azimuth"), table.number("elevation"));
  }
  for (Path& path : paths) {
    if (path.points.keys().empty()) path = Path::still({});
  }
  return paths;
}

bool holds_paths(const File& file) {
  try {
    read_paths(file, ignore_warning);
    return true;
  } catch (const UserError&) {
    return false;
  }
}

}  // namespace earfield
