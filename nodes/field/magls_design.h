#pragma once

#include <Eigen/Core>

#include "engine/dsp/bin_matrix.h"
#include "engine/dsp/stft.h"
#include "engine/space/rotation.h"
#include "hrtf/hrtf_spectra.h"
#include "nodes/field/direction_grid.h"

namespace earfield {

/// The linear filters whose response to each direction is nearest to the ears': in phase and size
/// up to a cutoff, and in size alone above it.
class MaglsDesign {
 public:
  struct Options {
    DirectionGrid grid;
    double cutoff_hertz;
    /// Added to the diagonal of the array's coherence, as a fraction of it.
    double loading;
  };

  MaglsDesign(const MicArray& array, const HrirSet& set, const Framing& framing, double rate,
              Options options);

  void design(Rotation head, ComplexBinMatrix& filters);

 private:
  DirectionGrid grid_;
  int first_loose_bin_;
  HrtfSpectra head_;
  Floats delay_;
  /// For each bin: the array's response, with a row for each direction, and the inverse of its
  /// loaded coherence.
  std::vector<Eigen::MatrixXcf> waves_;
  std::vector<Eigen::MatrixXcf> inverses_;
  RowBuffer ears_;
};

}  // namespace earfield
