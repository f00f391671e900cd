#include "engine/io/sofa_geometry.h"

#include <algorithm>
#include <map>

#include "engine/space/rotation.h"
#include "engine/text/units.h"

namespace earfield {
namespace {

/// A table of coordinates, with a row for each measurement or one for all.
class SofaCoordinates {
 public:
  /// `typed_as` is the variable whose Type and Units stand in if this one has none.
  SofaCoordinates(const Hdf5File& file, const std::string& name, const std::string& typed_as = ".")
      : table_(file.variable(name, 3.0 * kMostSofaMeasurements)),
        by_emitter_(name == "EmitterPosition") {
    const auto attribute = [&](const std::string& key) {
      const std::string own = file.attribute(key, name);
      return lower_case(own.empty() ? file.attribute(key, typed_as) : own);
    };
    const std::string type = attribute("Type");
    const std::string units = attribute("Units");
    if (type.find("harmonic") != std::string::npos)
      fail("its {} is in spherical harmonics; sample it on a grid of directions first", name);
    spherical_ = type == "spherical" ||
                 (type.empty() && (units.starts_with("deg") || units.starts_with("rad")));
    if (spherical_ && (units.starts_with("rad") || spans_one_turn_in_radians()))
      degrees_ = *unit_size(Measure::angle, "rad");
    metres_ = unit_size(Measure::length, units.substr(units.find_last_of(", ") + 1)).value_or(1);
  }

  std::size_t rows() const { return table_.values.size() / 3; }
  /// As written. An emitter's table has the emitters first and the measurements last.
  Vec3 row(std::size_t index, std::size_t emitter = 0) const {
    const std::vector<std::size_t>& shape = table_.shape;
    const std::size_t last = by_emitter_ && shape.size() == 3 && shape[1] == 3 ? shape[2] : 1;
    const std::size_t first = by_emitter_ ? emitter : index;
    const float* x =
        &table_.values[(first < rows() / last ? 3 * first * last : 0) + (index < last ? index : 0)];
    return {x[0], x[last], x[2 * last]};
  }
  /// A distance of 0 says that nobody wrote it down, and leaves the direction good.
  Vec3 converted(Vec3 row) const {
    if (!spherical_) return metres_ * row;
    return (row.z > 0 ? metres_ * row.z : 1) * direction(degrees_ * row.x, degrees_ * row.y);
  }

  Vec3 source(std::size_t index, std::size_t emitter = 0) const {
    return rows() == 0 ? kFront : converted(row(index, emitter));
  }
  Vec3 offset(std::size_t index, std::size_t emitter = 0) const {
    return rows() == 0 || (spherical_ && row(index, emitter) == Vec3{}) ? Vec3{}
                                                                        : source(index, emitter);
  }
  /// Files often keep the convention's Cartesian default, `usual`, under the other Type.
  Vec3 axis(std::size_t index, Vec3 usual) const {
    if (rows() == 0 || (row(index) == usual && (usual == kUp || rows() == 1))) return usual;
    const Vec3 given = row(index);
    return !spherical_ && std::abs(given.y) == 90 && given.z == 1 ? direction(given.x, given.y)
                                                                  : converted(given);
  }

 private:
  /// Whatever its Units say: many directions, within a few degrees of the front.
  bool spans_one_turn_in_radians() const {
    double azimuth = 0;
    double elevation = 0;
    for (std::size_t m = 0; !by_emitter_ && m < rows(); ++m) {
      azimuth = std::max(azimuth, std::abs(row(m).x));
      elevation = std::max(elevation, std::abs(row(m).y));
    }
    return rows() >= 4 && azimuth > 2.5 && azimuth < 6.3 && elevation < 1.6;
  }

  Hdf5File::Variable table_;
  bool by_emitter_;
  bool spherical_ = false;
  double degrees_ = 1;
  double metres_ = 1;
};

/// Views all round have no middle, and keep the room's own front.
Rotation room_to_middle_view(const SofaCoordinates& views, std::size_t measurements) {
  Vec3 sum;
  for (std::size_t m = 0; m < measurements; ++m) sum = sum + unit(views.axis(m, kFront));
  const bool one_sided = std::hypot(sum.x, sum.y) > 0.3 * static_cast<double>(measurements);
  return Rotation::about(kUp, one_sided ? -azimuth_degrees(sum) : 0);
}

}  // namespace

std::vector<SofaSource> read_sofa_sources(const Hdf5File& file, std::size_t measurements,
                                          std::size_t emitters) {
  const SofaCoordinates sources(file, "SourcePosition");
  const SofaCoordinates listeners(file, "ListenerPosition");
  const SofaCoordinates views(file, "ListenerView");
  const SofaCoordinates ups(file, "ListenerUp", "ListenerView");
  std::optional<SofaCoordinates> parts;
  if (emitters > 0) parts.emplace(file, "EmitterPosition");
  if ((sources.rows() != measurements && sources.rows() != 1) ||
      (parts && emitters > 1 && parts->rows() < emitters))
    fail("the sizes of its tables disagree");
  const Rotation to_room = room_to_middle_view(views, measurements);
  std::vector<SofaSource> found;
  for (std::size_t m = 0; m < measurements; ++m) {
    const Vec3 front = unit(views.axis(m, kFront));
    Vec3 left = cross(ups.axis(m, kUp), front);
    left = unit(norm(left) > 1e-3 ? left : cross(kUp, front));
    for (std::size_t e = 0; e < std::max<std::size_t>(emitters, 1); ++e) {
      const Vec3 part = parts ? parts->offset(m, e) : Vec3{};
      // Beside emitters that have positions, a lone source is at 0 or at the convention's default.
      const bool placeholder = norm(part) > 0.3 && sources.rows() == 1 &&
                               (sources.row(0) == kUp || sources.row(0) == Vec3{});
      const Vec3 source = (placeholder ? Vec3{} : sources.source(m)) + part - listeners.offset(m);
      found.push_back({{dot(source, front), dot(source, left), dot(source, cross(front, left))},
                       to_room * source});
    }
  }
  return found;
}

std::vector<std::size_t> one_shell_of(const std::vector<SofaSource>& sources,
                                      const std::vector<std::size_t>& candidates) {
  // Positions that were tracked, not assumed, scatter a little: shells are 5% thick.
  std::map<double, std::vector<std::size_t>> shells;
  for (const std::size_t m : candidates) {
    const double distance = norm(sources[m].from_head);
    if (distance == 0) continue;
    const auto shell = shells.lower_bound(distance / 1.05);
    (shell != shells.end() && shell->first <= distance * 1.05 ? shell->second : shells[distance])
        .push_back(m);
  }
  if (shells.empty())
    fail("its sources are at a distance of 0 from the listener, and so have no directions");
  const auto fullest = std::max_element(
      shells.rbegin(), shells.rend(),
      [](const auto& a, const auto& b) { return a.second.size() < b.second.size(); });

  // Sorted along an axis that no grid favours, only neighbours need be compared.
  const double same = radians(0.05);
  const Vec3 axis = unit({0.53, 0.31, 0.79});
  std::vector<std::size_t> chosen;
  std::multimap<double, Vec3> seen;
  for (const std::size_t m : fullest->second) {
    const Vec3 towards = unit(sources[m].from_head);
    const double along = dot(towards, axis);
    if (std::any_of(seen.lower_bound(along - same), seen.upper_bound(along + same),
                    [&](const auto& other) { return norm(towards - other.second) < same; }))
      continue;
    seen.emplace(along, towards);
    chosen.push_back(m);
  }
  return chosen;
}

}  // namespace earfield
