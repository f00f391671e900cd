#pragma once

#include <optional>

#include "engine/dsp/bin_matrix.h"
#include "engine/graph/slow_job.h"
#include "nodes/field/orientation_lattice.h"

namespace earfield {

/// Filters for the points of the lattice that a head has lately been near. Each is designed by a
/// SlowJob when it is first asked for, and the one that has gone unused for longest makes room.
class DesignCache {
 public:
  /// Fills the matrix, which may be empty or hold another point's filters.
  using Design = std::function<void(Rotation, ComplexBinMatrix&)>;

  /// It starts with the filters for a head at rest. `threads` is as for the job.
  DesignCache(Design design, Threads* threads);

  // The audio thread.

  /// Null until they are ready, which offline is at once. They stay valid through seven more calls.
  const ComplexBinMatrix* at(LatticePoint point) noexcept;
  /// The point whose filters were the last to become ready.
  LatticePoint newest() const noexcept { return newest_; }

 private:
  struct Entry {
    std::optional<LatticePoint> point;
    ComplexBinMatrix filters;
    std::int64_t last_use = 0;
  };

  void collect() noexcept;
  Entry* find(LatticePoint point) noexcept;

  Design design_;
  std::vector<Entry> entries_;
  std::int64_t uses_ = 0;
  LatticePoint newest_;
  /// The job's, while it runs.
  Entry next_;
  SlowJob job_;
};

}  // namespace earfield
