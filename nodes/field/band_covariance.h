#pragma once

#include <vector>

#include "engine/dsp/strip_matrix.h"

namespace earfield {

/// The sum of x x^H over the bins of each band of one strip, for frames of spectra x.
class BandCovariance {
 public:
  BandCovariance(int channels, const Bands& bands, int strip);

  void write(ConstRows spectra, StripMatrix& covariance) noexcept;

 private:
  int first_bin_;
  /// A row for each channel. Column n holds each band's nth bin, or zero past its last.
  StripMatrix snapshots_;
  /// Where each bin goes in such a row.
  std::vector<int> places_;
};

}  // namespace earfield
