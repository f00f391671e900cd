#pragma once

#include "engine/graph/tick.h"
#include "nodes/field/map_estimator.h"

namespace earfield {

/// Says when a map is estimated: in every frame in which the sound changes, and less often while it
/// is steady; at once, or over the ticks that follow. It goes by ticks and not by the clock, so
/// live and offline agree to the bit.
class MapSchedule {
 public:
  /// `idle_ticks` is 0 for estimates that are made at once. Otherwise at least so many lie between
  /// two frames, and `process` is called in those too.
  MapSchedule(MapEstimator& estimator, const FieldModel& model, int idle_ticks);

  /// From the microphones at the tick's first input to the map at its first output.
  void process(const Tick& tick) noexcept;

 private:
  /// So many more strips of the estimate that is under way.
  void advance(int strips, Workers& workers) noexcept;

  MapEstimator& estimator_;
  int frames_per_estimate_;
  bool lags_;
  int strips_;
  int strips_in_tick_;
  int strips_done_;
  int frames_waited_;
  /// Empty if every frame gets its own.
  RowBuffer latest_;
};

}  // namespace earfield
