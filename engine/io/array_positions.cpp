#include "engine/io/array_positions.h"

#include <algorithm>
#include <sstream>

namespace earfield {
namespace {

double radius_of(const std::vector<Vec3>& positions) {
  std::vector<Microphone> microphones;
  microphones.reserve(positions.size());
  for (const Vec3 position : positions) microphones.push_back({position});
  return MicArray(microphones).radius();
}

bool seems_not_in_metres(const std::vector<Vec3>& positions) {
  // Wider than any array in a room.
  constexpr double kSuspectRadius = 8;
  // No compact array has its nearest microphones this far apart in metres; most have in
  // centimetres.
  constexpr double kSuspectSpacing = 0.7;
  std::optional<double> spacing;
  for (std::size_t a = 0; a < positions.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      if (const double apart = norm(positions[a] - positions[b]); apart > 0)
        spacing = std::min(spacing.value_or(apart), apart);
    }
  }
  return spacing && (*spacing >= kSuspectSpacing || radius_of(positions) > kSuspectRadius);
}

/// As in "units: cm", "positions (mm)" or "in metres", but not "4 cm apart".
std::optional<double> unit_in_notes(const Names& notes) {
  std::string text = joined(notes, " ");
  std::ranges::replace_if(
      text, [](unsigned char c) { return std::isalnum(c) == 0; }, ' ');
  std::istringstream words(text);
  for (std::string before = "-", word; words >> word; before = word) {
    const auto size = unit_size(Measure::length, word);
    if (size && std::isdigit(static_cast<unsigned char>(before.back())) == 0) return size;
  }
  return {};
}

}  // namespace

std::vector<Column> array_columns() {
  std::vector<Column> columns;
  for (const std::string axis : {"x", "y", "z"})
    columns.push_back({axis,
                       Measure::length,
                       {"pos" + axis, "position" + axis, "mic" + axis, axis + "pos",
                        axis + "position", axis + "coord", axis + "coordinate"}});
  columns.back().synonyms.emplace_back("height");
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
                  {"unit", Measure::none, {"units"}, true},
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
  if (!vertical_.empty() && table.has("z"))
    table.refuse(fmt::format("give '{}' or 'z', not both", vertical_));
}

void ArrayPositions::add() {
  const bool bare = !has_unit_ && !table_.text(spherical() ? "radius" : "x").ends_with('m');
  const auto size =
      unit_size(Measure::length, bare && !table_.is_blank("unit") ? table_.text("unit") : "");
  if (!size)
    table_.refuse(fmt::format("unknown unit; {}",
                              suggestion(table_.text("unit"), units_of(Measure::length))));
  rows_.push_back(
      spherical()
          ? Vec3{table_.number(azimuth_), table_.number(vertical_), *size * table_.number("radius")}
          : *size * Vec3{table_.number("x"), table_.number("y"), table_.number("z")});
  heights_.push_back(*size * table_.number("z"));
  cells_have_unit_ = cells_have_unit_ || !bare || !table_.is_blank("unit");
}

std::vector<Vec3> ArrayPositions::all(const std::string& name, const Warn& warn) const {
  std::vector<Vec3> positions = spherical() ? from_angles(name, warn) : rows_;
  if (cells_have_unit_ || !seems_not_in_metres(positions)) return positions;
  const auto size = unit_in_notes(table_.notes());
  if (!size) {
    warn(
        fmt::format("{}: the array is {:.3g} m across; if those are centimetres or millimetres, "
                    "head the columns 'x (cm)' or 'x (mm)', or in JSON or YAML add 'unit: cm'. 'x "
                    "(m)' confirms metres{}",
                    name, 2 * radius_of(positions),
                    spherical() ? "" : ", and angles need the headings azimuth,elevation,radius"));
  }
  for (Vec3& position : positions) position = size.value_or(1) * position;
  return positions;
}

std::vector<Vec3> ArrayPositions::from_angles(const std::string& name, const Warn& warn) const {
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
  if (table_.has_unit(azimuth_) && !table_.has_unit(vertical_) && within(&Vec3::y, -3.2, 3.2) &&
      !within(&Vec3::y, 0, 0))
    fail("{}: '{}' has no unit, though the other angle has; give each its own", name, vertical_);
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
  for (std::size_t m = 0; m < rows.size(); ++m)
    rows[m] = rows[m].z * direction(rows[m].x, from_pole ? 90 - rows[m].y : rows[m].y) +
              heights_[m] * kUp;
  return rows;
}

void warn_of_bare_units(const std::vector<Microphone>& microphones, const std::string& name,
                        const Warn& warn) {
  std::vector<Vec3> positions(microphones.size());
  std::ranges::transform(microphones, positions.begin(), &Microphone::position);
  if (!seems_not_in_metres(positions)) return;
  warn(
      fmt::format("{}: the array is {:.3g} m across; if those are centimetres or millimetres, "
                  "convert them to metres",
                  name, 2 * radius_of(positions)));
}

}  // namespace earfield
