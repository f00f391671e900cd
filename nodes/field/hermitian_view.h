#pragma once

#include <complex>

#include "engine/dsp/rows.h"

namespace earfield {

/// A Hermitian matrix for each band, as an edge carries it. One of size K is *packed* into K
/// squared real rows: for each column j, the real entry (j, j) and then the complex entries (i, j)
/// for i < j.
template <class T>
class HermitianRows {
 public:
  explicit HermitianRows(RowView<T> packed) : packed_(packed) {}

  /// For i <= j: a real row on the diagonal, and a complex row above it.
  RowView<T> operator()(int i, int j) const {
    return i == j ? packed_.slice(j * j, 1) : packed_.slice(j * j + 1 + 2 * i, 2);
  }
  /// One band's entry, for i <= j.
  std::complex<float> get(int i, int j, int band) const {
    const RowView<T> entry = (*this)(i, j);
    return {entry[0][band], i == j ? 0 : entry[1][band]};
  }

 private:
  RowView<T> packed_;
};

using HermitianView = HermitianRows<float>;
using ConstHermitianView = HermitianRows<const float>;

}  // namespace earfield
