#pragma once

#include <string>

#include "engine/io/files.h"
#include "engine/io/log_rows.h"
#include "engine/space/place.h"
#include "engine/space/pose.h"
#include "engine/text/user_error.h"

namespace earfield {

/// A log's axes: the directions, in its own x, y and z, of the front, the left and up.
struct LogAxes {
  Vec3 front = kFront;
  Vec3 left = kLeft;
  Vec3 up = kUp;

  /// From text such as "-z,-x,y". Throws UserError.
  static LogAxes parse(const std::string& text);
  Vec3 ours(Vec3 theirs) const { return {dot(theirs, front), dot(theirs, left), dot(theirs, up)}; }
  /// In left-handed axes, a rotation goes the other way round its axis.
  Rotation ours(Rotation theirs) const {
    return {theirs.w, dot(cross(front, left), up) * ours(theirs.v)};
  }
  bool operator==(const LogAxes&) const = default;
};

/// What the user knows of a pose log, beyond what its header tells.
struct PoseLogOptions {
  /// Of its quaternions and positions. Unset, those of the logger that the header shows, or ours.
  std::optional<LogAxes> axes;
  std::vector<ColumnChoice> columns;
  LogTiming timing;
  /// Takes the first row's heading as the front, and its position as the seat.
  bool recentre = false;
  /// Also the origin of opentrack's positions.
  Vec3 seat;
  /// Whether the user has --pose-axes and --pose-columns, for advice.
  bool from_flags = false;
};

/// Reads `time,yaw,pitch,roll[,x,y,z]`, or `qw,qx,qy,qz` in place of the angles, or the log of a
/// tracker that it knows.
PoseLog read_poses(const File& file, const Warn& warn, const PoseLogOptions& options = {});

/// Reads `time,azimuth[,elevation]` or `time,x,y,z`.
Path read_path(const File& file, const Warn& warn);

/// The text of a file that `read_poses` reads back, whole or line by line.
std::string pose_table(const PoseLog& log);
std::string pose_header(bool with_position);
std::string pose_row(double seconds, const Pose& pose);

}  // namespace earfield
