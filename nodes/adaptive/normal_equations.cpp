#include "nodes/adaptive/normal_equations.h"

#include "engine/dsp/row_algebra.h"

namespace earfield {

NormalEquations::NormalEquations(int size, int sides, int width)
    : size_(size),
      sides_(sides),
      sums_(size * (size + 1 + 2 * sides), width),
      factor_(2, width),
      inverses_(size, width) {}

void NormalEquations::add(ConstRows values, const float* weights) noexcept {
  const Rows factor = factor_.rows();
  for (int i = 0; i < size_; ++i) {
    // -w conj(z_i)
    multiply_rows(complex_row(values, i), weights, factor);
    scale(factor.slice(0, 1), -1, factor.slice(0, 1));
    const ConstRows rest = values.slice(2 * i, values.count - 2 * i);
    multiply_subtract(factor, rest, row(sums_, i).slice(0, rest.count));
  }
}

void NormalEquations::forget(const float* kept) noexcept {
  multiply_rows(sums_.rows(), kept, sums_.rows());
}

void NormalEquations::solve(Loading loading, NormalEquations& scratch,
                            Rows solution) const noexcept {
  copy(sums_.rows(), scratch.sums_.rows());
  scratch.load(loading);
  scratch.eliminate(solution);
}

void NormalEquations::load(Loading loading) noexcept {
  const int n = sums_.width();
  std::ranges::fill(factor_.row(0), loading.constant);
  for (int i = 0; i < size_; ++i)
    add_scaled(row(sums_, i)[0], loading.share / static_cast<float>(size_), factor_[0], n);
  for (int i = 0; i < size_; ++i) {
    add_scaled(factor_[0], 1, row(sums_, i)[0], n);
    std::copy_n(factor_[0], n, inverses_[i]);
  }
}

// An LDL^H factorisation, and back-substitution. No pivot can truly be below the loading.
void NormalEquations::eliminate(Rows solution) noexcept {
  const Rows factor = factor_.rows();
  for (int k = 0; k < size_; ++k) {
    const Rows pivot = row(sums_, k);
    for (int bin = 0; bin < pivot.width; ++bin)
      inverses_[k][bin] = 1 / std::max(inverses_[k][bin], pivot[0][bin]);
    for (int i = k + 1; i < size_; ++i) {
      conjugate(complex_row(pivot, i - k), factor);
      multiply_rows(factor, inverses_[k], factor);
      const Rows own = row(sums_, i);
      multiply_subtract(factor, pivot.slice(2 * (i - k), own.count), own);
    }
  }
  for (int k = size_ - 1; k >= 0; --k) {
    const Rows solved = solution.slice(2 * k * sides_, 2 * sides_);
    multiply_rows(side(k), inverses_[k], solved);
    for (int i = 0; i < k; ++i)
      multiply_subtract(complex_row(row(sums_, i), k - i), solved, side(i));
  }
}

void read_block(ConstRows spectra, int first, Rows block) noexcept {
  const int count = std::min(block.width, spectra.width - first);
  for (int r = 0; r < spectra.count; ++r)
    std::fill(std::copy_n(spectra[r] + first, count, block[r]), block[r] + block.width, 0.0F);
}

void write_block(ConstRows block, int first, Rows spectra) noexcept {
  for (int r = 0; r < spectra.count; ++r)
    std::copy_n(block[r], std::min(block.width, spectra.width - first), spectra[r] + first);
}

void mean_power(ConstRows spectra, float* power) noexcept {
  std::fill_n(power, spectra.width, 0.0F);
  kernels().dot_add(spectra.data, spectra.data, spectra.count, power, spectra.width);
  kernels().scale(power, 2 / static_cast<float>(spectra.count), power, spectra.width);
}

}  // namespace earfield
