#pragma once

#include <cstdint>
#include <span>

#include "engine/dsp/rows.h"
#include "engine/dsp/workers.h"
#include "engine/space/pose.h"

namespace earfield {

/// What steers a graph from outside, sampled once a tick.
struct Controls {
  /// The head at the moment when this tick's output is heard.
  Pose pose;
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
