#include "engine/io/motion_file.h"

#include <array>
#include <utility>

namespace earfield {

LogAxes LogAxes::parse(const std::string& text) {
  std::vector<Vec3> axes;
  double sign = 1;
  for (const char c : lower_case(text)) {
    if (c == '-') sign = -sign;
    if (c >= 'x' && c <= 'z')
      axes.push_back(std::exchange(sign, 1) * std::array{kFront, kLeft, kUp}[c - 'x']);
  }
  if (text.find_first_not_of("xyzXYZ+-, ") != std::string::npos || axes.size() != 3 ||
      dot(cross(axes[0], axes[1]), axes[2]) == 0)
    fail(
        "'{}' does not name the axes that point to the front, to the left and up; write them as in "
        "-z,-x,y",
        text);
  return {axes[0], axes[1], axes[2]};
}

Path read_path(const File& file, const Warn& warn) {
  Table table(file,
              {time_column(),
               {"azimuth", Measure::angle, {"az", "azi", "azim"}},
               {"elevation", Measure::angle, {"el", "ele", "elev"}},
               {"x", Measure::length, {"posx", "positionx"}},
               {"y", Measure::length, {"posy", "positiony"}},
               {"z", Measure::length, {"posz", "positionz"}}},
              warn);
  const bool by_position = table.spelling("x") == "x" || (table.has("x") && !table.has("azimuth"));
  table.require(by_position ? Names{"time", "x", "y", "z"} : Names{"time", "azimuth"});
  if (!table.has_header())
    warn(
        fmt::format("{} has no header, so its columns are taken as time, azimuth and elevation, "
                    "then x, y and z",
                    file.name()));
  std::vector<Vec3> points;
  const std::vector<LogTime> times = read_log_rows(table, file.name(), {}, warn, [&] {
    points.push_back(by_position ? Vec3{table.number("x"), table.number("y"), table.number("z")}
                                 : Vec3{table.number("azimuth"), table.number("elevation"), 0});
  });
  Path path{by_position ? Place::Kind::position : Place::Kind::direction, {}};
  for (const auto [row, seconds] : times) {
    if (!by_position && std::abs(points[row].y) > 90.001)
      fail("{}: an elevation runs from -90 to 90 deg, not {:g} as at {:g} s", file.name(),
           points[row].y, seconds);
    path.points.add(seconds, points[row]);
  }
  return path;
}

std::string pose_table(const PoseLog& log) {
  std::string text = pose_header(log.at(0).position.has_value());
  for (const auto& [seconds, pose] : log.keys()) text += pose_row(seconds, pose);
  return text;
}

std::string pose_header(bool with_position) {
  return fmt::format("# earfield: 1\ntime,yaw (deg),pitch (deg),roll (deg){}\n",
                     with_position ? ",x,y,z" : "");
}

std::string pose_row(double seconds, const Pose& pose) {
  const auto [yaw, pitch, roll] = pose.orientation.angles();
  std::string row = fmt::format("{},{:.12g},{:.12g},{:.12g}", seconds, yaw, pitch, roll);
  if (const auto& at = pose.position)
    row += fmt::format(",{:.12g},{:.12g},{:.12g}", at->x, at->y, at->z);
  return row + "\n";
}

}  // namespace earfield
