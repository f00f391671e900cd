#pragma once

#include "engine/dsp/rows.h"
#include "faust/kernels.h"

namespace earfield {

// The kernels under the names of what they compute, element by element. A complex row is two rows.

/// y += gain x
inline void add_scaled(const float* x, float gain, float* y, int n) noexcept {
  kernels().weighted_add(x, 0, &gain, 1, y, n);
}
inline void add_scaled(ConstRows x, float gain, Rows y) noexcept {
  add_scaled(x.data, gain, y.data, y.size());
}

/// y = factor x
inline void scale(ConstRows x, float factor, Rows y) noexcept {
  kernels().scale(x.data, factor, y.data, y.size());
}

/// y = conj(x), for complex rows.
inline void conjugate(ConstRows x, Rows y) noexcept {
  copy(x.slice(0, 1), y);
  scale(x.slice(1, 1), -1, y.slice(1, 1));
}

/// y[r] = gains x[r] for every row r, with one real row of gains.
inline void multiply_rows(ConstRows x, const float* gains, Rows y) noexcept {
  for (int row = 0; row < y.count; ++row) kernels().multiply(x[row], gains, y[row], y.width);
}

/// y[t] -= v x[t], for a complex row v and any number of complex rows x and y.
inline void multiply_subtract(ConstRows v, ConstRows x, Rows y) noexcept {
  kernels().steer(v.data, x.data, y.count / 2, y.data, y.width);
}

/// A spectrum's channel, or any other complex row, as a view.
template <class T>
RowView<T> complex_row(RowView<T> rows, int index) {
  return rows.slice(2 * index, 2);
}

}  // namespace earfield
