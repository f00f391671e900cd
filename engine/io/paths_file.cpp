#include "engine/io/paths_file.h"

#include "engine/graph/parameter.h"
#include "engine/io/log_rows.h"
#include "engine/io/table.h"

namespace earfield {

std::string paths_header() { return "# earfield: 1\ntime,source,azimuth,elevation\n"; }

std::string paths_row(double seconds, int source, Vec3 direction) {
  return fmt::format("{:.3f},{},{:.1f},{:.1f}\n", seconds, source, azimuth_degrees(direction),
                     elevation_degrees(direction));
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
    Timeline<Vec3>& points = paths[static_cast<std::size_t>(source) - 1].points;
    const double seconds = table.number("time");
    Vec3 angles{table.number("azimuth"), table.number("elevation"), 0};
    if (std::abs(angles.y) > 90) table.refuse("an elevation runs from -90 to 90 deg");
    if (!points.keys().empty()) {
      const auto& [before, last] = points.keys().back();
      if (seconds < before) table.refuse("a source's times must not go backwards");
      // The shorter way round.
      angles.x = last.x + std::remainder(angles.x - last.x, 360);
    }
    points.add(seconds, angles);
  }
  for (Path& path : paths) {
    if (path.points.keys().empty()) path = Path::still({});
  }
  return paths;
}

}  // namespace earfield
