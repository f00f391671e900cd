#pragma once

#include <cstdint>

#include "engine/dsp/rows.h"

namespace earfield {

/// While it lives, this thread treats denormal numbers as zero. Every thread that processes
/// audio holds one, or results would depend on which thread did the work.
class FlushDenormals {
 public:
  FlushDenormals();
  ~FlushDenormals();
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

 private:
  std::uint64_t saved_;
};

/// Far above any sound, and low enough that the power of its spectrum is a finite float.
constexpr float kLargestSample = 1e10F;

/// Replaces with zero each value that is NaN, or beyond +-`limit`. Returns how many there were.
int zero_wild_values(Rows rows, float limit);

}  // namespace earfield
