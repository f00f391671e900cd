#pragma once

#include <complex>

#include "engine/dsp/bands.h"
#include "faust/strips.h"

namespace earfield {

/// How many strips hold a row of these bands.
inline int strips_of(const Bands& bands) { return bands.width() / kStrip; }

/// A small complex matrix for each lane of a strip, such as a spatial covariance for each band.
class StripMatrix {
 public:
  StripMatrix() = default;
  StripMatrix(int rows, int columns)
      : rows_(rows), columns_(columns), entries_(2 * rows * columns, kStrip) {}

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  Strips view() { return {entries_[0], 2 * kStrip * columns_, 2 * kStrip}; }
  ConstStrips view() const { return {entries_[0], 2 * kStrip * columns_, 2 * kStrip}; }
  /// All its strips, a row of the matrix at a time.
  Rows entries() { return entries_.rows(); }
  ConstRows entries() const { return entries_.rows(); }

  /// A complex strip.
  float* operator()(int i, int j) { return view()(i, j); }
  const float* operator()(int i, int j) const { return view()(i, j); }
  std::complex<float> get(int i, int j, int lane) const {
    return {(*this)(i, j)[lane], (*this)(i, j)[kStrip + lane]};
  }
  void set(int i, int j, int lane, std::complex<float> value) {
    (*this)(i, j)[lane] = value.real();
    (*this)(i, j)[kStrip + lane] = value.imag();
  }

  /// Becomes A B^H, neither of which may be this. For a Hermitian B, that is A B.
  void assign_product(ConstStrips a, ConstStrips b, int terms) noexcept {
    strip_kernels().complex_product(a, b, view(), {rows_, columns_, terms});
  }
  void assign_product(const StripMatrix& a, const StripMatrix& b) noexcept {
    assign_product(a.view(), b.view(), a.columns_);
  }
  /// Of a positive definite matrix, from its upper triangle.
  void invert() noexcept { strip_kernels().invert(view(), rows_); }

 private:
  int rows_ = 0;
  int columns_ = 0;
  RowBuffer entries_;
};

}  // namespace earfield
