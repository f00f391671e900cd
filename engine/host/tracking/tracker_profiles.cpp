#include "engine/host/tracking/tracker_profiles.h"

#include <algorithm>
#include <sstream>

#include "engine/text/units.h"
#include "engine/text/user_error.h"

namespace earfield {
namespace {

struct TrackerProfile {
  std::string name;
  Names mappings;
  bool of_scene = false;
};

const std::vector<TrackerProfile>& known_profiles() {
  static const std::vector<TrackerProfile> profiles{
      {"adm", {"/adm/lis/ypr=yaw,pitch,roll", "/adm/lis/xyz=-y,x,z"}},
      // IEM's pitch is about +y, and ours about -y.
      {"iem",
       {"/SceneRotator/ypr=yaw,-pitch,roll", "/SceneRotator/yaw=yaw", "/SceneRotator/pitch=-pitch",
        "/SceneRotator/roll=roll", "/SceneRotator/quaternions=qw,qx,qy,qz",
        "/SceneRotator/quaternion=qw,qx,qy,qz", "/SceneRotator/qw=qw", "/SceneRotator/qx=qx",
        "/SceneRotator/qy=qy", "/SceneRotator/qz=qz"},
       true},
      {"sparta",
       {"/ypr=yaw,-pitch,roll", "/yaw=yaw", "/pitch=-pitch", "/roll=roll",
        "/quaternion=qw,-qx,-qy,-qz"}},
      {"ypr",
       {"/ypr=yaw,pitch,roll", "/yaw=yaw", "/pitch=pitch", "/roll=roll", "/quaternion=qw,qx,qy,qz",
        "/quaternions=qw,qx,qy,qz"}}};
  return profiles;
}

double factor_of_unit(PoseField field, const std::string& unit) {
  if (unit.empty()) return 1;
  const Measure measure = field <= PoseField::roll ? Measure::angle
                          : field >= PoseField::x  ? Measure::length
                                                   : Measure::none;
  if (const auto size = unit_size(measure, unit)) return *size;
  fail("the unit '{}' does not fit; an angle takes deg or rad, and a position m, cm or mm", unit);
}

OscMapping::Number parse_mapped_number(std::string_view text) {
  static const Names fields{"yaw", "pitch", "roll", "qw", "qx", "qy", "qz", "x", "y", "z"};
  if (text == "_") return {};
  const bool reversed = text.starts_with('-');
  if (reversed || text.starts_with('+')) text.remove_prefix(1);
  const std::size_t colon = std::min(text.find(':'), text.size());
  const std::string name = lower_case(text.substr(0, colon));
  const auto known = std::ranges::find(fields, name);
  if (known == fields.end()) fail("unknown field '{}'; {}", name, suggestion(name, fields));
  const auto field = static_cast<PoseField>(known - fields.begin());
  return {field,
          (reversed ? -1 : 1) *
              factor_of_unit(field, lower_case(text.substr(std::min(colon + 1, text.size()))))};
}

}  // namespace

OscMapping OscMapping::parse(const std::string& text) {
  const std::size_t equals = text.rfind('=');
  if (!text.starts_with('/') || equals == std::string::npos || equals + 1 == text.size())
    fail(
        "'{}' is no mapping; give an address and what its numbers are, as in /head=pitch,-yaw,roll",
        text);
  OscMapping mapping{std::string(trimmed(std::string_view(text).substr(0, equals)))};
  std::istringstream words(text.substr(equals + 1));
  for (std::string word; std::getline(words, word, ',');) {
    try {
      const Number number = parse_mapped_number(trimmed(word));
      if (number.field && std::ranges::count(mapping.numbers, number.field, &Number::field) > 0)
        fail("'{}' is there twice", trimmed(word));
      mapping.numbers.push_back(number);
    } catch (const UserError& error) {
      fail("{}: {}", text, error.what());
    }
  }
  return mapping;
}

const Names& tracker_profiles() {
  static const Names names = names_of(known_profiles());
  return names;
}

std::vector<OscMapping> mappings_of(const Names& profiles, double adm_metres) {
  std::vector<OscMapping> mappings;
  for (const TrackerProfile& profile : known_profiles()) {
    const bool adm = profile.name == "adm";
    if (!adm && std::ranges::count(profiles, profile.name) == 0) continue;
    for (const std::string& text : profile.mappings) {
      OscMapping mapping = OscMapping::parse(text);
      if (std::ranges::count(mappings, mapping.address, &OscMapping::address) > 0)
        fail("the profiles {} read {} differently; choose one",
             listed(profiles_with(mapping.address)), mapping.address);
      mapping.of_scene = profile.of_scene;
      for (OscMapping::Number& number : mapping.numbers) {
        if (adm && number.field >= PoseField::x) number.factor *= adm_metres;
      }
      mappings.push_back(std::move(mapping));
    }
  }
  return mappings;
}

Names profiles_with(const std::string& address) {
  Names names;
  for (const TrackerProfile& profile : known_profiles()) {
    if (std::ranges::any_of(profile.mappings, [&](const std::string& text) {
          return text.starts_with(address + "=");
        }))
      names.push_back(profile.name);
  }
  return names;
}

}  // namespace earfield
