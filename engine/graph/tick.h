#pragma once

#include <cstdint>
#include <span>

#include "engine/dsp/rows.h"
#include "engine/dsp/workers.h"
#include "engine/space/pose.h"

namespace earfield {

/// What a remote control has said of one source; it overrides the graph's own.
struct ObjectControl {
  std::optional<double> azimuth_degrees;
  std::optional<double> elevation_degrees;
  std::optional<double> distance;
  double gain = 1;
  bool muted = false;

  bool operator==(const ObjectControl&) const = default;
};

/// What steers a graph from outside, sampled once a tick.
struct Controls {
  /// The head of the node's listener, if its type `follows_head`. Offline it is that of the moment
  /// of the sound that the node acts on; live it is the newest.
  Pose pose;
  std::span<const ObjectControl> objects;
  /// Where the objects' distances are measured from.
  Vec3 origin;
  /// Seconds to add to the time of a tick, for that within a file that has been paused or sought.
  /// What moves by a log of that file's time goes by this.
  double clock_offset = 0;
};

/// One step of the graph's fixed grid, as a node sees it.
struct Tick {
  /// Counts ticks from the start of the input.
  std::int64_t index;
  const Controls& controls;
  /// A frame for each connection and each output. An output holds stale values, and a node writes
  /// all of it. A port that has no frame in this tick is false.
  std::span<const ConstRows> in;
  std::span<const Rows> out;
  Workers& workers;
};

}  // namespace earfield
