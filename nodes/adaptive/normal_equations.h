#pragma once

#include "engine/dsp/rows.h"

namespace earfield {

/// Weighted least squares in a block of bins, which lie along the vector unit: the sums
/// R = sum of w conj(z) z^T and P = sum of w conj(z) x^T, and the solution G of R G = P.
class NormalEquations {
 public:
  /// Added to R's diagonal: a share of its mean, and a constant.
  struct Loading {
    float share;
    float constant;
  };

  /// z has `size` entries, and x has `sides`.
  NormalEquations(int size, int sides, int width);

  /// `values` are complex rows: z, and then x unless P is set by hand. `weights` is a real row.
  void add(ConstRows values, const float* weights) noexcept;
  /// Keeps a share of the sums, for each bin.
  void forget(const float* kept) noexcept;
  /// Row i of P.
  Rows side(int i) { return row(sums_, i).slice(2 * (size_ - i), 2 * sides_); }

  /// `scratch` has the same sizes, and may serve many. `solution` takes G, a row at a time.
  void solve(Loading loading, NormalEquations& scratch, Rows solution) const noexcept;

 private:
  /// Row i of [R P], from the diagonal on.
  Rows row(RowBuffer& sums, int i) const {
    const int columns = size_ + sides_;
    return sums.rows().slice(i * (2 * columns - i + 1), 2 * (columns - i));
  }
  /// Both destroy the sums.
  void load(Loading loading) noexcept;
  void eliminate(Rows solution) noexcept;

  int size_;
  int sides_;
  RowBuffer sums_;
  RowBuffer factor_;
  /// For each row, 1 over its pivot.
  RowBuffer inverses_;
};

/// Copies the bins from `first` on, as many as `block` is wide; zeros beyond the last.
void read_block(ConstRows spectra, int first, Rows block) noexcept;
void write_block(ConstRows block, int first, Rows spectra) noexcept;
/// The mean power of complex rows, bin by bin.
void mean_power(ConstRows spectra, float* power) noexcept;

}  // namespace earfield
