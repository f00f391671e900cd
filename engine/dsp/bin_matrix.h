#pragma once

#include <complex>

#include "engine/dsp/rows.h"
#include "engine/dsp/workers.h"
#include "faust/kernels.h"

namespace earfield {

/// A matrix for every frequency bin, stored so that bins lie along the vector unit.
/// `T` is float, for power spectra, or std::complex<float>.
template <class T>
class BinMatrix {
 public:
  BinMatrix() = default;
  BinMatrix(int outputs, int inputs, int bins)
      : outputs_(outputs), inputs_(inputs), entries_(outputs * inputs * kParts, padded(bins)) {}

  int outputs() const { return outputs_; }
  int inputs() const { return inputs_; }

  /// All the entries, output by output.
  Rows rows() { return entries_.rows(); }

  /// One entry at every bin: a real or a complex row.
  float* entry(int output, int input) { return entries_[(output * inputs_ + input) * kParts]; }
  const float* entry(int output, int input) const {
    return entries_[(output * inputs_ + input) * kParts];
  }

  void set(int output, int input, int bin, T value) {
    entry(output, input)[bin] = std::real(value);
    if constexpr (kParts == 2) entry(output, input)[entries_.width() + bin] = std::imag(value);
  }

  /// out = matrix in, at every bin.
  void apply(ConstRows in, Rows out, Workers& workers) const noexcept {
    const auto dot_add = kParts == 2 ? kernels().complex_dot_add : kernels().dot_add;
    workers.for_each(outputs_, std::int64_t{4} * kParts * in.size(), [&](int output, int /*lane*/) {
      const Rows sum = out.slice(output * kParts, kParts);
      sum.clear();
      dot_add(entry(output, 0), in.data, inputs_, sum.data, in.width);
    });
  }

 private:
  static constexpr int kParts = std::is_same_v<T, float> ? 1 : 2;

  int outputs_ = 0;
  int inputs_ = 0;
  RowBuffer entries_;
};

using RealBinMatrix = BinMatrix<float>;
using ComplexBinMatrix = BinMatrix<std::complex<float>>;

}  // namespace earfield
