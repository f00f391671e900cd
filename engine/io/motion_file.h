#pragma once

#include <filesystem>
#include <string>

#include "engine/space/place.h"
#include "engine/space/pose.h"
#include "engine/text/user_error.h"

namespace earfield {

/// Reads `time,yaw,pitch,roll[,x,y,z]`, or `qw,qx,qy,qz` in place of the angles.
PoseLog read_poses(const std::filesystem::path& path, const Warn& warn);

/// Reads `time,azimuth[,elevation]` or `time,x,y,z`.
Path read_path(const std::filesystem::path& path, const Warn& warn);

/// The text of a file that `read_poses` reads back, whole or line by line.
std::string pose_table(const PoseLog& log);
std::string pose_header(bool with_position);
std::string pose_row(double seconds, const Pose& pose);

}  // namespace earfield
