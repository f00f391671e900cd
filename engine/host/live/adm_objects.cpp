#include "engine/host/live/adm_objects.h"

#include <algorithm>
#include <map>

namespace earfield {
namespace {

/// +20 dB
constexpr double kHighestGain = 10;
constexpr std::size_t kLongestName = 128;
constexpr std::string_view kObjectPrefix = "/adm/obj/";

/// How many numbers each takes. `name` takes text.
const std::map<std::string, std::size_t>& object_fields() {
  static const std::map<std::string, std::size_t> fields{
      {"azim", 1}, {"elev", 1}, {"dist", 1}, {"aed", 3},  {"x", 1},    {"y", 1},   {"z", 1},
      {"xy", 2},   {"xyz", 3},  {"gain", 1}, {"mute", 1}, {"dmax", 1}, {"name", 0}};
  return fields;
}

bool is_cartesian(const std::string& field) { return field[0] >= 'x'; }
bool steers(const std::string& field) { return field != "name" && field != "dmax"; }

bool is_only_tracked(std::span<const Scenery::Object> sources, int number) {
  bool found = false;
  for (const Scenery::Object& source : sources) {
    if (source.number != number) continue;
    if (source.steerable) return false;
    found = true;
  }
  return found;
}

/// The objects, from 0, and the fields that an address stands for.
struct ObjectAddress {
  explicit ObjectAddress(const std::string& address) {
    const std::size_t slash = address.find('/', kObjectPrefix.size());
    if (!address.starts_with(kObjectPrefix) || slash == std::string::npos) return;
    const std::string number = address.substr(0, slash).substr(kObjectPrefix.size());
    const std::optional<double> plain = parse_number(number);
    is_pattern = !plain;
    for (int index = 0; index < Objects::kCount; ++index) {
      if (plain ? *plain == index + 1 : osc_matches(number, std::to_string(index + 1)))
        indices.push_back(index);
    }
    // The specification has both dmax and dMax.
    const std::string pattern = lower_case(address.substr(slash + 1));
    for (const auto& [field, count] : object_fields()) {
      if (osc_matches(pattern, field)) fields.push_back(field);
    }
  }

  std::vector<int> indices;
  Names fields;
  bool is_pattern = false;
};

std::array<double, 3> adm_point(double azimuth, double elevation, double distance) {
  const Vec3 point = to_adm_axes(distance * direction(azimuth, elevation));
  return {point.x, point.y, point.z};
}

}  // namespace

AdmObjects::AdmObjects(std::function<Sources()> sources, double metres)
    : sources_(std::move(sources)) {
  metres_.fill(metres);
}

Reception AdmObjects::take(const OscMessage& message) {
  ObjectAddress address(message.address);
  if (address.indices.empty() || address.fields.empty()) return Reception::unknown;
  std::erase_if(address.fields, [&](const std::string& field) {
    const std::size_t numbers = object_fields().at(field);
    return message.numbers.size() != numbers || message.texts.size() != (numbers == 0 ? 1 : 0);
  });
  if (address.fields.empty() || !message.readable) return Reception::malformed;
  const Sources sources = sources_();
  if (std::ranges::any_of(address.fields, steers)) {
    std::erase_if(address.indices, [&](int index) { return is_only_tracked(sources, index + 1); });
    if (address.indices.empty()) fail("that object is a tracked talker, which cannot be steered");
  }
  for (const int index : address.indices) {
    for (const std::string& field : address.fields) set(index, field, message, sources);
  }
  return Reception::taken;
}

std::vector<OscMessage> AdmObjects::answer(const std::string& asked) const {
  const ObjectAddress address(asked);
  const Sources sources = sources_();
  std::vector<OscMessage> answers;
  for (const int index : address.indices) {
    const auto source = std::ranges::find(sources, index + 1, &Scenery::Object::number);
    if (address.is_pattern && (source == sources.end() || source->presence() == Presence::absent))
      continue;
    for (const std::string& field : address.fields) answers.push_back(get(index, field, sources));
  }
  return answers;
}

AdmObjects::Polar AdmObjects::place_of(int index, const Sources& sources) const {
  const auto source = std::ranges::find(sources, index + 1, &Scenery::Object::number);
  const Place place = source == sources.end() ? Place() : source->place();
  const Vec3 own = place.seen_from(objects_.origin);
  const ObjectControl control =
      is_only_tracked(sources, index + 1) ? ObjectControl() : objects_.controls[index];
  return {control.azimuth_degrees.value_or(azimuth_degrees(own)),
          control.elevation_degrees.value_or(elevation_degrees(own)),
          control.distance.value_or(place.is_position() ? norm(own) : metres_[index])};
}

void AdmObjects::set(int index, const std::string& field, const OscMessage& message,
                     const Sources& sources) {
  ObjectControl& object = objects_.controls[index];
  double& metres = metres_[index];
  const std::vector<double>& values = message.numbers;
  const bool polar = field == "aed";
  if (polar || field == "azim") object.azimuth_degrees = std::remainder(values[0], 360);
  if (polar || field == "elev")
    object.elevation_degrees = std::clamp(values[polar ? 1 : 0], -90.0, 90.0);
  if (polar || field == "dist") object.distance = std::clamp(values.back(), 0.0, 1.0) * metres;
  if (field == "gain") object.gain = std::clamp(values[0], 0.0, kHighestGain);
  if (field == "mute") object.muted = values[0] != 0;
  if (field == "name") names_[index] = message.texts[0].substr(0, kLongestName);
  if (field == "dmax") {
    const double before = std::exchange(metres, std::clamp(values[0], 0.01, 1000.0));
    if (object.distance) *object.distance *= metres / before;
  }
  if (!is_cartesian(field)) return;

  const Polar was = place_of(index, sources);
  std::array<double, 3> point = adm_point(was.azimuth, was.elevation, was.distance);
  for (std::size_t i = 0; i < field.size(); ++i)
    point[field[i] - 'x'] = std::clamp(values[i], -1.0, 1.0) * metres;
  const Vec3 now = from_adm_axes({point[0], point[1], point[2]});
  // On the vertical axis, a source keeps the azimuth that it came from.
  object.azimuth_degrees = std::hypot(now.x, now.y) > 1e-9 ? azimuth_degrees(now) : was.azimuth;
  object.elevation_degrees = norm(now) > 1e-9 ? elevation_degrees(now) : was.elevation;
  object.distance = norm(now);
}

OscMessage AdmObjects::get(int index, const std::string& field, const Sources& sources) const {
  const ObjectControl& object = objects_.controls[index];
  const Polar place = place_of(index, sources);
  const double distance = place.distance / metres_[index];
  OscMessage answer{fmt::format("{}{}/{}", kObjectPrefix, index + 1, field)};
  std::vector<double>& values = answer.numbers;
  const bool polar = field == "aed";
  if (polar || field == "azim") values.push_back(place.azimuth);
  if (polar || field == "elev") values.push_back(place.elevation);
  if (polar || field == "dist") values.push_back(distance);
  if (field == "gain") values.push_back(object.gain);
  if (field == "mute") values.push_back(object.muted ? 1 : 0);
  if (field == "dmax") values.push_back(metres_[index]);
  if (field == "name") answer.texts.push_back(names_[index]);
  if (!is_cartesian(field)) return answer;
  const std::array<double, 3> point = adm_point(place.azimuth, place.elevation, distance);
  for (const char axis : field) values.push_back(point[axis - 'x']);
  return answer;
}

}  // namespace earfield
