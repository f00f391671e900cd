#include "engine/host/tracking/head_tracker.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <tuple>

namespace earfield {
namespace {

// Sets of PoseField.
constexpr unsigned kAngleFields = 0b111;
constexpr unsigned kQuaternionFields = 0b1111 << 3;
constexpr unsigned kPositionFields = 0b111 << 7;
/// No head is this many metres or degrees from anywhere.
constexpr double kLargest = 1e5;

bool plausible(std::span<const double> numbers) {
  return std::ranges::all_of(numbers, [](double x) { return std::abs(x) < kLargest; });
}

}  // namespace

HeadTracker::HeadTracker(TrackerOptions options)
    : options_(std::move(options)),
      mappings_(options_.mappings),
      centred_(!options_.recentre_at_start) {
  std::ranges::move(mappings_of(options_.profiles, options_.adm_metres),
                    std::back_inserter(mappings_));
}

Reception HeadTracker::take(const OscMessage& message) {
  const auto mapping = std::ranges::find(mappings_, message.address, &OscMapping::address);
  if (mapping == mappings_.end()) return Reception::unknown;
  // A user's mapping passes over text, such as a sensor's name, and numbers beyond its own.
  const bool users = mapping - mappings_.begin() < std::ssize(options_.mappings);
  const std::size_t count = mapping->numbers.size();
  const bool exact = message.texts.empty() && message.numbers.size() == count;
  if (!message.readable || message.numbers.size() < count || !(users || exact))
    return Reception::malformed;
  auto fields = fields_;
  Fields given;
  for (std::size_t i = 0; i < count; ++i) {
    const auto [field, factor] = mapping->numbers[i];
    if (!field) continue;
    fields[static_cast<int>(*field)] = factor * message.numbers[i];
    given.set(static_cast<int>(*field));
  }
  const auto [yaw, pitch, roll, qw, qx, qy, qz, x, y, z] = fields;
  const auto parts_of = [&](Fields set) { return (given & set).count(); };
  // A quaternion that comes in parts may pass through zero on its way.
  const bool turns = parts_of(kQuaternionFields) > 0 && Rotation{qw, {qx, qy, qz}}.length() > 1e-3;
  if (!plausible(fields) || (parts_of(kQuaternionFields) == 4 && !turns))
    return Reception::malformed;
  fields_ = fields;
  if (turns || parts_of(kAngleFields) > 0) take_rotation(turns, mapping->of_scene);
  if (parts_of(kPositionFields) > 0) position_ = Vec3{x, y, z};
  heard(given);
  return Reception::taken;
}

// Each form follows the other, so that a single angle or part changes only itself.
void HeadTracker::take_rotation(bool from_quaternion, bool of_scene) {
  auto& [yaw, pitch, roll, qw, qx, qy, qz, x, y, z] = fields_;
  const Rotation rotation = from_quaternion ? Rotation{qw, {qx, qy, qz}}.normalised()
                                            : Rotation::from({yaw, pitch, roll});
  if (from_quaternion) {
    const YawPitchRoll angles = rotation.angles();
    std::tie(yaw, pitch, roll) = std::tuple(angles.yaw, angles.pitch, angles.roll);
  } else {
    std::tie(qw, qx, qy, qz) = std::tuple(rotation.w, rotation.v.x, rotation.v.y, rotation.v.z);
  }
  angles_ = of_scene ? rotation.inverse().angles() : YawPitchRoll{yaw, pitch, roll};
}

Reception HeadTracker::take_opentrack(std::span<const std::byte> packet) {
  std::array<double, 6> values{};
  if (packet.size() != sizeof values) return Reception::malformed;
  std::memcpy(values.data(), packet.data(), sizeof values);
  if (!plausible(values)) return Reception::malformed;
  const auto [left_cm, up_cm, back_cm, yaw_right, pitch, roll_left] = values;
  position_ = 0.01 * Vec3{-back_cm, left_cm, up_cm};
  angles_ = {-yaw_right, pitch, -roll_left};
  heard(kAngleFields | kPositionFields);
  return Reception::taken;
}

// The first pose is whole once all its parts have come, or one has come again.
void HeadTracker::heard(Fields given) {
  const bool again = (heard_ & given & Fields(kAngleFields | kQuaternionFields)).any();
  heard_ |= given;
  const auto has = [&](Fields set) { return (heard_ & set) == set; };
  if (!centred_ && (again || has(kAngleFields) || has(kQuaternionFields))) recentre();
}

int HeadTracker::sign(std::string_view axis) const {
  return std::ranges::count(options_.inverted, axis) > 0 ? -1 : 1;
}

Rotation HeadTracker::orientation() const {
  const std::array angles{angles_.yaw, angles_.pitch, angles_.roll};
  const auto [yaw, pitch, roll] = options_.angle_order;
  return Rotation::from(
      {sign("yaw") * angles[yaw], sign("pitch") * angles[pitch], sign("roll") * angles[roll]});
}

Vec3 HeadTracker::offset() const {
  const Vec3 at = position_.value_or(Vec3{});
  return {sign("x") * at.x, sign("y") * at.y, sign("z") * at.z};
}

// The heading is an error of the tracker's idea of the room, and the tilt that is left is one of
// how it sits on the head; so one is undone before the rotation and the other after it.
bool HeadTracker::take_recentre(const OscMessage& message) {
  if (message.address != "/earfield/recentre" && message.address != "/earfield/recenter")
    return false;
  // A controller's button sends 1 when it is pressed and 0 when it is let go.
  if (message.numbers != std::vector{0.0}) recentre();
  return true;
}

void HeadTracker::recentre() {
  centred_ = true;
  heading_ = Rotation::about(kUp, orientation().angles().yaw);
  mounting_ = heading_.inverse() * orientation();
  centre_ = offset();
  turn_ = {};
}

void HeadTracker::place(const Pose& wanted) {
  turn_ = {};
  turn_ = wanted.orientation * pose().orientation.inverse();
  if (!wanted.position) return;
  position_ = position_.value_or(Vec3{});
  centre_ = options_.origin + offset() - *wanted.position;
}

void HeadTracker::assign_angles(std::array<int, 3> order, std::array<bool, 3> inverted) {
  options_.angle_order = order;
  for (int i = 0; i < 3; ++i) {
    const std::string name = std::array{"yaw", "pitch", "roll"}[i];
    std::erase(options_.inverted, name);
    if (inverted[i]) options_.inverted.push_back(name);
  }
  heading_ = mounting_ = turn_ = {};
}

Pose HeadTracker::pose() const {
  Pose pose{turn_ * heading_.inverse() * orientation() * mounting_.inverse(), {}};
  if (position_) pose.position = options_.origin + (offset() - centre_);
  return pose;
}

}  // namespace earfield
