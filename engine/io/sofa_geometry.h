#pragma once

#include "engine/io/hdf5_file.h"
#include "engine/space/vec3.h"

namespace earfield {

constexpr std::size_t kMostSofaMeasurements = 100'000;

/// Where the source of one measurement is, from the listener's position.
struct SofaSource {
  /// In the axes of the head. Some sets turn the listener, not the source.
  Vec3 from_head;
  /// In the room's, whose front is the middle of the listener's views.
  Vec3 in_room;
};

/// For each measurement in turn, its `emitters`. That is 0 if the data has no such dimension, and
/// then there is one.
std::vector<SofaSource> read_sofa_sources(const Hdf5File& file, std::size_t measurements,
                                          std::size_t emitters);

/// Of `candidates`, those at the distance that has the most, or the farthest such; and of those in
/// one direction, the first.
std::vector<std::size_t> one_shell_of(const std::vector<SofaSource>& sources,
                                      const std::vector<std::size_t>& candidates);

}  // namespace earfield
