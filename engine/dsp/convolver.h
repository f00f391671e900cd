#pragma once

#include <array>
#include <span>
#include <vector>

#include "engine/dsp/fft.h"
#include "engine/dsp/workers.h"

namespace earfield {

struct ConvolverShape {
  int inputs;
  int outputs;
  int taps;
  int block;

  int partitions() const { return (taps + block - 1) / block; }
};

/// A filter from each input to each output, cut into blocks and transformed. All start as zero.
class FilterMatrix {
 public:
  explicit FilterMatrix(ConvolverShape shape);

  /// `fft` is twice the block long. Threads may set different filters at the same time.
  void set(int output, int input, std::span<const float> taps, RealFft& fft) noexcept;

  /// A block of complex rows, one for each input, followed by those of the later partitions.
  const float* partition(int output, int index) const {
    return spectra_.rows().re((output * shape_.partitions() + index) * shape_.inputs);
  }

 private:
  ConvolverShape shape_;
  RowBuffer spectra_;
};

/// Uniformly partitioned overlap-save convolution with no latency, and a change of filters
/// without a click: both sets run on the same input history, so neither starts cold.
class Convolver {
 public:
  Convolver(ConvolverShape shape, int fade_blocks, int lanes);

  /// The filters being heard.
  FilterMatrix& filters() { return banks_[heard_]; }
  /// Free to be rewritten unless `fading()`.
  FilterMatrix& spare() { return banks_[1 - heard_]; }
  bool fading() const { return faded_blocks_ >= 0; }
  /// Starts a linear fade, at whose end the spare filters and the heard ones change places.
  void fade_to_spare() { faded_blocks_ = 0; }

  void process(ConstRows in, Rows out, Workers& workers) noexcept;

 private:
  struct Lane {
    RealFft fft;
    Floats sum;
  };

  /// Writes the spectra of one or two outputs, from `first`, into the lane's sum.
  void accumulate(const FilterMatrix& bank, int first, int count, Lane& lane) const;

  ConvolverShape shape_;
  std::array<FilterMatrix, 2> banks_;
  int heard_ = 0;
  Floats fade_;
  int faded_blocks_ = -1;
  /// Each input's last block.
  RowBuffer last_block_;
  /// A ring of input spectra, whose age grows from `newest_` upwards.
  RowBuffer history_;
  int newest_ = 0;
  std::vector<Lane> lanes_;
};

}  // namespace earfield
