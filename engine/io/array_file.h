#pragma once

#include <vector>

#include "engine/io/files.h"
#include "engine/space/mic_array.h"
#include "engine/text/user_error.h"

namespace earfield {

struct ArrayDescription {
  std::vector<Microphone> microphones;
  /// The channel of a recording, from 0, that each is on, if the file says.
  std::vector<int> channels;
  /// Set if those are channels of a device that has so many.
  int device_channels = 0;
  /// The channels as the file's rows have them, before those were put in order.
  std::vector<int> listed;

  int size() const { return static_cast<int>(microphones.size()); }
  /// The microphones' channels in a sound that has `available`; none if the description cannot
  /// tell.
  std::vector<int> channels_among(int available) const;
  /// The user's choice of channels, which may spell out the order of the file's rows.
  std::vector<int> in_own_order(std::vector<int> picked) const;
};

/// Reads `x,y,z[,group][,pattern,azimuth,elevation,size]`, a row for each channel; or the same in
/// spherical coordinates, JSON or YAML; or Acoular's `.xml`, an ODAS `.cfg`, or measured responses
/// in a `.sofa`. Ambisonics takes its order from `channels`, the sound's, and is of the first if
/// they are not known.
ArrayDescription describe_array(const File& file, const Warn& warn, int channels = 0);
/// That of the parameter `array`, which names a file or is written out.
ArrayDescription describe_array(const Arguments& args, const Warn& warn, int channels = 0);

inline std::vector<Microphone> read_array(const File& file, const Warn& warn, int channels = 0) {
  return describe_array(file, warn, channels).microphones;
}

/// "array 'circle-6' has 6 microphones", for a message about a sound that has another number.
std::string channels_of(const ArrayDescription& array, const std::string& name);

/// The polar tables and measurements that an array's file names. Empty for a file that is no array.
std::vector<std::filesystem::path> files_behind_array(const File& file);

/// The text of a file that `read_array` reads back.
std::string array_table(const std::vector<Microphone>& microphones);

}  // namespace earfield
