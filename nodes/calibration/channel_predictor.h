#pragma once

#include <complex>

#include "engine/dsp/bin_matrix.h"
#include "engine/dsp/stft.h"
#include "engine/space/mic_array.h"

namespace earfield {

/// Stands in for microphones that are left out, with the least-squares prediction from their
/// neighbours in a diffuse field: x = c^H (C + loading)^-1 neighbours. A linear filter that is fed
/// this acts nearly as if it had been designed without the microphone.
class ChannelPredictor {
 public:
  ChannelPredictor(const MicArray& array, const Framing& framing, double rate);

  /// Overwrites so many of each channel's bins, from the first, unless it has no sound neighbour.
  void fill(const std::vector<int>& bad_bins, Rows spectra) noexcept;

 private:
  struct Channel {
    std::vector<int> neighbours;
    /// For each design frequency, the covariance of the neighbours and, last, of this microphone.
    std::vector<std::complex<float>> covariances;
    ComplexBinMatrix weights;
    /// A bit for each neighbour that the weights use.
    unsigned designed_for = 0;
  };

  void design(Channel& channel, unsigned usable) const noexcept;

  int bins_;
  RowBuffer predicted_;
  std::vector<Channel> channels_;
};

}  // namespace earfield
