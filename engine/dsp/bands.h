#pragma once

#include <array>
#include <vector>

#include "engine/dsp/rows.h"

namespace earfield {

/// Runs of neighbouring bins that are treated as one.
class Bands {
 public:
  /// Band b has the bins from `edges[b]` up to `edges[b + 1]`.
  Bands(std::vector<int> edges, double bin_hertz)
      : edges_(std::move(edges)), bin_hertz_(bin_hertz) {}
  virtual ~Bands() = default;

  int count() const { return static_cast<int>(edges_.size()) - 1; }
  /// The length of a row of bands.
  int width() const { return padded(count()); }
  int bins() const { return edges_.back(); }
  double bin_hertz() const { return bin_hertz_; }
  int first_bin(int band) const { return edges_[band]; }
  int bins_in(int band) const { return edges_[band + 1] - edges_[band]; }
  double hertz(int band) const { return (edges_[band] + edges_[band + 1] - 1) * bin_hertz_ / 2; }

  /// Sums rows of bins into rows of bands.
  void gather(ConstRows bins, Rows bands) const noexcept {
    // Four rows at a time, so that their additions overlap.
    for (int row = 0; row < bins.count; row += 4) {
      const auto at = [&](int offset) { return std::min(row + offset, bins.count - 1); };
      const std::array in{bins[at(0)], bins[at(1)], bins[at(2)], bins[at(3)]};
      for (int band = 0; band < count(); ++band) {
        std::array<float, 4> sums{};
        for (int bin = edges_[band]; bin < edges_[band + 1]; ++bin) {
          for (int i = 0; i < 4; ++i) sums[i] += in[i][bin];
        }
        for (int i = 0; i < 4; ++i) bands[at(i)][band] = sums[i];
      }
    }
  }

  /// Gives each bin the value of its band.
  void spread(ConstRows bands, Rows bins) const noexcept {
    for (int band = 0; band < count(); ++band) {
      for (int row = 0; row < bands.count; ++row)
        std::fill_n(bins[row] + edges_[band], bins_in(band), bands[row][band]);
    }
  }

 private:
  std::vector<int> edges_;
  double bin_hertz_;
};

}  // namespace earfield
