#pragma once

#include <array>
#include <bitset>
#include <cstddef>
#include <span>

#include "engine/host/tracking/tracker_profiles.h"
#include "engine/io/osc.h"
#include "engine/space/pose.h"
#include "engine/text/words.h"

namespace earfield {

/// What became of a message.
enum class Reception { taken, unknown, malformed };

struct TrackerOptions {
  /// Those of `tracker_profiles` to accept besides ADM-OSC.
  Names profiles;
  /// Any of "yaw", "pitch", "roll", "x", "y" and "z", in our axes.
  Names inverted;
  /// Which of the three angles that arrive is the yaw, the pitch and the roll; before inversion.
  std::array<int, 3> angle_order{0, 1, 2};
  /// Takes the first pose as facing the front, at the origin.
  bool recentre_at_start = false;
  /// Where a tracked position of zero is.
  Vec3 origin;
  /// Metres in one of ADM-OSC's units.
  double adm_metres = 1;
  /// The user's own, which outrank the profiles'.
  std::vector<OscMapping> mappings;
};

/// Turns what head trackers send into a pose in our conventions.
class HeadTracker {
 public:
  /// Throws UserError.
  explicit HeadTracker(TrackerOptions options);

  Reception take(const OscMessage& message);
  Reception take_opentrack(std::span<const std::byte> packet);

  /// False unless it is /earfield/recentre.
  bool take_recentre(const OscMessage& message);

  /// Makes the present pose the front and the origin.
  void recentre();
  /// Makes the pose this, as a hand on a panel does. The tracker then moves it on from there.
  void place(const Pose& wanted);
  /// As TrackerOptions::angle_order and, for the angles, `inverted`. It undoes any recentring.
  void assign_angles(std::array<int, 3> order, std::array<bool, 3> inverted);

  const TrackerOptions& options() const { return options_; }
  Pose pose() const;
  /// The angles as they arrive, with their profile's signs.
  YawPitchRoll arriving() const { return angles_; }

 private:
  static constexpr int kFields = static_cast<int>(PoseField::z) + 1;
  using Fields = std::bitset<kFields>;

  void take_rotation(bool from_quaternion, bool of_scene);
  void heard(Fields given);
  int sign(std::string_view axis) const;
  Rotation orientation() const;
  Vec3 offset() const;

  TrackerOptions options_;
  std::vector<OscMapping> mappings_;
  /// The last of each, since they may come one at a time.
  std::array<double, kFields> fields_{0, 0, 0, 1};
  Fields heard_;
  /// The head's, before they are reordered or inverted.
  YawPitchRoll angles_;
  std::optional<Vec3> position_;
  bool centred_;
  Rotation heading_;
  Rotation mounting_;
  Vec3 centre_;
  Rotation turn_;
};

}  // namespace earfield
