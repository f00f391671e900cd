#include "engine/io/array_positions.h"

#include <algorithm>
#include <limits>

namespace earfield {

std::vector<Column> array_columns() {
  std::vector<Column> columns;
  for (const std::string axis : {"x", "y", "z"})
    columns.push_back({axis,
                       Measure::length,
                       {"pos" + axis, "position" + axis, "mic" + axis, axis + "pos",
                        axis + "position", axis + "coord", axis + "coordinate"}});
  columns.insert(columns.end(),
                 {{"group"},
                  {"pattern"},
                  {"azimuth", Measure::angle},
                  {"elevation", Measure::angle},
                  {"size", Measure::length},
                  {"radius", Measure::length, {"r", "distance", "dist", "rho"}, true},
                  {"az", Measure::angle, {"azi", "azim", "angle"}, true},
                  {"el", Measure::angle, {"ele", "elev"}, true},
                  {"colatitude",
                   Measure::angle,
                   {"colat", "inclination", "zenith", "polar", "polarangle"},
                   true},
                  {"theta", Measure::angle, {"θ"}, true},
                  {"phi", Measure::angle, {"φ"}, true},
                  {"channel", Measure::none, {"ch", "chan", "channelnumber", "input"}, true},
                  {"microphone",
                   Measure::none,
                   {"mic", "capsule", "index", "number", "no", "id", "micid", "name"},
                   true}});
  return columns;
}

ArrayPositions::ArrayPositions(const Table& table) : table_(table) {
  const auto first_of = [&](const Names& columns) {
    const auto found = std::ranges::find_if(columns, [&](const std::string& column) {
      return column != azimuth_ && table.has(column);
    });
    return found == columns.end() ? "" : *found;
  };
  if (!table.has("x")) azimuth_ = first_of({"azimuth", "az", "phi", "theta"});
  if (spherical()) vertical_ = first_of({"elevation", "el", "colatitude", "theta", "phi"});
  table.require(spherical() ? Names{azimuth_, "radius"} : Names{"x", "y"});
  has_unit_ = table.has_unit(spherical() ? "radius" : "x");
}

void ArrayPositions::add() {
  rows_.push_back(
      spherical() ? Vec3{table_.number(azimuth_), table_.number(vertical_), table_.number("radius")}
                  : Vec3{table_.number("x"), table_.number("y"), table_.number("z")});
  has_unit_ = has_unit_ || table_.text(spherical() ? "radius" : "x").ends_with('m');
}

std::vector<Vec3> ArrayPositions::all(const std::string& name, const Warn& warn) const {
  if (!spherical()) return rows_;
  std::vector<Vec3> rows = rows_;
  const auto within = [&](double Vec3::*angle, double least, double most) {
    return std::ranges::all_of(
        rows, [=](Vec3 row) { return row.*angle >= least - 0.01 && row.*angle <= most + 0.01; });
  };
  if (!table_.has_unit(azimuth_) && within(&Vec3::x, -6.3, 6.3) && within(&Vec3::y, -6.3, 6.3) &&
      !within(&Vec3::x, 0, 0)) {
    warn(fmt::format(
        "{}: no angle exceeds 2 pi, so they are taken as radians; '{} (deg)' says otherwise", name,
        azimuth_));
    const double radian = *unit_size(Measure::angle, "rad");
    for (Vec3& row : rows)
      row = {radian * row.x, (table_.has_unit(vertical_) ? 1 : radian) * row.y, row.z};
  }
  bool from_pole = vertical_ == "colatitude";
  // Physicists and mathematicians swap theta and phi, and either may be an elevation.
  if (vertical_ == "theta" || vertical_ == "phi") {
    const auto may_be_vertical = [&](double Vec3::*angle) {
      return within(angle, 0, 180) || within(angle, -90, 90);
    };
    const bool both_greek = azimuth_ == "phi";
    const bool unclear = both_greek && may_be_vertical(&Vec3::x) == may_be_vertical(&Vec3::y);
    if (both_greek && may_be_vertical(&Vec3::x))
      std::ranges::for_each(rows, [](Vec3& row) { std::swap(row.x, row.y); });
    from_pole = !within(&Vec3::y, -90, 90) || within(&Vec3::y, 90, 90);
    if (unclear || (!from_pole && within(&Vec3::y, 0, 90) && !within(&Vec3::y, 0, 0)))
      fail(
          "{}: theta and phi have several meanings; head the angles 'azimuth', and 'elevation' or "
          "'colatitude'",
          name);
  }
  if (!(from_pole ? within(&Vec3::y, 0, 180) : within(&Vec3::y, -90, 90)))
    fail(
        "{}: an elevation runs from -90 to 90 deg, and a colatitude from 0 to 180; head the column "
        "as the one that it is",
        name);
  for (Vec3& row : rows) row = row.z * direction(row.x, from_pole ? 90 - row.y : row.y);
  return rows;
}

void warn_of_bare_units(const std::vector<Microphone>& microphones, const std::string& name,
                        bool takes_units, const Warn& warn) {
  // Wider than any array in a room.
  constexpr double kSuspectRadius = 8;
  // No compact array has its nearest microphones this far apart, in metres; most have in
  // centimetres.
  constexpr double kSuspectSpacing = 0.7;
  const double radius = MicArray(microphones).radius();
  double spacing = std::numeric_limits<double>::infinity();
  for (std::size_t a = 0; a < microphones.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      const double apart = norm(microphones[a].position - microphones[b].position);
      if (apart > 0) spacing = std::min(spacing, apart);
    }
  }
  if (radius <= kSuspectRadius && (spacing < kSuspectSpacing || std::isinf(spacing))) return;
  warn(fmt::format("{}: the array is {:.3g} m across; if those are centimetres or millimetres, {}",
                   name, 2 * radius,
                   takes_units ? "say so: head the columns 'x (cm)' or 'x (mm)', or in JSON or "
                                 "YAML add 'unit: cm'. 'm' confirms metres"
                               : "convert them to metres"));
}

}  // namespace earfield
