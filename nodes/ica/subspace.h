#pragma once

#include <optional>

#include "nodes/ica/per_bin.h"

namespace earfield {

/// The principal components of the microphones in each bin (Niwa et al. 2009, eq. 4 and 5).
class Subspace {
 public:
  /// Finds the `most` strongest.
  Subspace(const Spectrogram& microphones, int most, Workers& workers);

  /// How many sources the fall of the eigenvalues suggests. Unless that is steep, as it is not in a
  /// room, it gives way to `otherwise`.
  int count_sources(std::optional<int> otherwise) const;

  /// Orthonormal columns for the strongest `size` components.
  Eigen::MatrixXcf basis(int bin, int size) const { return bases_[bin].leftCols(size); }
  /// From the microphones to that many components of unit power, and back.
  Eigen::MatrixXcf whitening(int bin, int size) const;
  Eigen::MatrixXcf colouring(int bin, int size) const;

  /// The power of the strongest component after the first `sources`; 0 if there is none.
  float noise(int bin, int sources) const {
    return sources < amplitudes_.rows() ? amplitudes_(sources, bin) * amplitudes_(sources, bin) : 0;
  }

  /// For each bin, from 1 down to 0 if it is too faint to tell anything.
  const Floats& relevance() const { return relevance_; }

 private:
  PerBin bases_;
  /// A column for each bin, strongest first.
  Eigen::MatrixXf amplitudes_;
  Floats relevance_;
};

}  // namespace earfield
