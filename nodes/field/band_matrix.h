#pragma once

#include <complex>

#include "engine/dsp/bands.h"

namespace earfield {

// Small matrices, one for each band, with the bands along the vector unit.
//
// A Hermitian matrix of size K is also *packed* into K squared real rows: for each j, the real
// entry (j, j) and then the complex entries (i, j) for i < j.

class BandMatrix {
 public:
  BandMatrix() = default;
  BandMatrix(int rows, int columns, int width)
      : rows_(rows), columns_(columns), entries_(2 * rows * columns, width), spare_(2, width) {}

  /// A complex row; the rest of the matrix's row follows it.
  float* at(int row, int column) { return entries_.rows().re(row * columns_ + column); }
  const float* at(int row, int column) const { return entries_.rows().re(row * columns_ + column); }
  std::complex<float> get(int row, int column, int band) const {
    return {at(row, column)[band], at(row, column)[entries_.width() + band]};
  }
  void set(int row, int column, int band, std::complex<float> value) {
    at(row, column)[band] = value.real();
    at(row, column)[entries_.width() + band] = value.imag();
  }
  Rows entries() { return entries_.rows(); }

  void unpack(ConstRows packed) noexcept;
  /// Writes the rows whose dot product with a packed F is the trace of this matrix times F.
  void pack_for_trace(Rows packed) const noexcept;

  /// For a positive definite matrix.
  void invert() noexcept;
  /// Becomes a times b, neither of which may be this.
  void multiply(const BandMatrix& a, const BandMatrix& b) noexcept;

 private:
  int rows_ = 0;
  int columns_ = 0;
  RowBuffer entries_;
  RowBuffer spare_;
};

/// The packed sum of x x^H over the bins of each band, for frames of spectra x.
class BandCovariance {
 public:
  BandCovariance(int channels, const Bands& bands);
  /// Valid until the next call.
  Rows of(ConstRows spectra) noexcept;

 private:
  Bands bands_;
  Floats ones_;
  RowBuffer products_;
  RowBuffer packed_;
};

}  // namespace earfield
