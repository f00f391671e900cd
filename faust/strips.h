#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

#include "faust/kernels.h"

namespace earfield {

/// A *strip* is this many floats, and a cache line: one number in each of so many problems that are
/// solved at once, such as neighbouring bands. A complex strip is a real one and an imaginary one.
constexpr int kStrip = 16;

/// A matrix of strips, real or complex. The steps count its numbers.
template <class T>
struct StripView {
  T* data;
  std::ptrdiff_t row_step;
  std::ptrdiff_t column_step;

  T* operator()(int row, int column) const { return data + row * row_step + column * column_step; }
  /// The part from this entry on.
  StripView from(int row, int column) const {
    return {(*this)(row, column), row_step, column_step};
  }
  StripView transposed() const { return {data, column_step, row_step}; }
  operator StripView<const T>() const requires(!std::is_const_v<T>) {
    return {data, row_step, column_step};
  }
};

using Strips = StripView<float>;
using ConstStrips = StripView<const float>;

/// Of a product with so many rows and columns, each entry of which is a sum of `terms`.
struct ProductShape {
  int rows;
  int columns;
  int terms;
  /// Whether it is added to what the output holds.
  bool adds = false;
};

/// A wave whose response is a weighted sum of three in a table.
struct Blend {
  std::array<int, 3> corners;
  std::array<float, 3> weights;
  /// The source that it comes from, and its share of that one's power.
  int source;
  float share;
};

/// Faust kernels for matrix algebra on strips, compiled for one instruction set. They keep their
/// sums in registers, which kernels on rows cannot. An output may overlap an input only where one
/// says so.
struct StripKernels {
  static constexpr int kMostInverted = 36;

  /// out = A B^T, in real strips.
  void (*product)(ConstStrips a, ConstStrips b, Strips out, ProductShape shape);
  /// out = A B^H, in complex strips.
  void (*complex_product)(ConstStrips a, ConstStrips b, Strips out, ProductShape shape);
  /// The same in strips of doubles.
  void (*precise_product)(StripView<const double> a, StripView<const double> b,
                          StripView<double> out, ProductShape shape);
  /// out[r] = the sum of weights[r][t] x[t], for plain numbers `weights` and a block of strips `x`.
  /// The rows of `weights` and of `out` start their steps apart.
  void (*weighted_sums)(const float* weights, std::ptrdiff_t weight_step, const float* x, int terms,
                        int rows, float* out, std::ptrdiff_t out_step);
  /// Inverts a positive definite complex matrix in place. It reads the upper triangle alone.
  void (*invert)(Strips matrix, int size);
  /// The unscaled Walsh-Hadamard transform of each of `groups`. A group is 1, 2, 4 or 8 entries,
  /// and an entry is `strips` strips. This one may work in place.
  void (*hadamard)(const float* x, float* out, int groups, int size, int strips);
  /// An entry of `table` or `sums` is a pair h of complex strips. With p a source's strip of
  /// `powers` and g its gain: sums[source] is the sum of share g p h over that source's blends,
  /// which must be neighbours; and covariance += share g^2 p h h^H.
  /// That is four strips: the pair's powers, and the first times the second's conjugate.
  void (*blend_pairs)(const float* table, const Blend* blends, int count, const float* powers,
                      const float* gains, float* sums, float* covariance);
  /// Gives each of a block of complex strips the magnitude of a real one, in place.
  void (*set_magnitudes)(const float* magnitudes, float* z, int count);
  /// out = tanh(gain x) within 1e-4, for a block of strips.
  void (*squash)(const float* x, float gain, float* out, int count);
};

/// Those for the same instruction set.
const StripKernels& strip_kernels(const Kernels& set = kernels());

}  // namespace earfield
