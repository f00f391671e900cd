#pragma once

#include <Eigen/Core>

#include "engine/dsp/bin_matrix.h"
#include "engine/dsp/stft.h"
#include "engine/dsp/strip_matrix.h"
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

  /// The filters are designed at the middles of these.
  const Bands& bands() const { return bands_; }
  /// From the microphones to the ears, by those bands, and without the head's common delay.
  void design(Rotation head, ComplexBinMatrix& filters);

 private:
  /// Directions that the array hears alike share one row of the fit.
  struct FitRows {
    FitRows(const DirectionGrid& grid, const MicArray& array);

    std::vector<Vec3> directions;
    std::vector<float> weights;
    /// For each direction of the grid.
    std::vector<int> rows;
  };

  void tabulate_waves(const MicArray& array);
  /// For each row of a and of b, the sum of a conj(b) over all the directions.
  const Eigen::MatrixXcf& correlate(ConstStrips a, int rows, ConstStrips b);
  void hear_strip(int strip);
  /// Into `wanted_`, a band's responses; or their magnitudes, with the phases that `filter_` gives.
  void want_responses(int band);
  void want_magnitudes(int band);

  DirectionGrid grid_;
  FitRows fit_;
  Bands bands_;
  double cutoff_hertz_;
  HrtfSpectra head_;
  /// In these matrices the lanes are those rows, each scaled by the root of its weight.
  /// For each band: the array's responses, with a column for each microphone, and the inverse of
  /// their loaded coherence.
  std::vector<StripMatrix> waves_;
  std::vector<Eigen::MatrixXcf> inverses_;
  /// A column for each ear.
  StripMatrix wanted_;
  RowBuffer magnitudes_;

  /// The ears' responses in one strip of bands: for each direction, two complex strips.
  std::vector<Blend> blends_;
  RowBuffer ears_;
  Floats ones_;

  /// A row for each ear: the last band's filter, and its conjugate in every lane.
  Eigen::MatrixXcf filter_;
  StripMatrix filter_in_lanes_;
  /// What `correlate` sums, by lanes and in all.
  StripMatrix products_;
  Eigen::MatrixXcf correlations_;
};

}  // namespace earfield
