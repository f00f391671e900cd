#pragma once

#include <algorithm>
#include <complex>

namespace earfield {

/// A Hermitian matrix of size two.
struct Hermitian2 {
  double left;
  double right;
  std::complex<double> cross;

  double trace() const { return left + right; }
  double determinant() const { return std::max(0.0, left * right - std::norm(cross)); }
  Hermitian2 adjugate() const { return {right, left, -cross}; }
  Hermitian2 plus(const Hermitian2& other, double gain = 1) const {
    return {left + gain * other.left, right + gain * other.right, cross + gain * other.cross};
  }
  double trace_with(const Hermitian2& other) const {
    return left * other.left + right * other.right + 2 * (cross * std::conj(other.cross)).real();
  }

  /// With what rounding has left below zero taken away.
  Hermitian2 positive() const {
    const double l = std::max(left, 0.0);
    const double r = std::max(right, 0.0);
    return {l, r, cross * std::min(1.0, std::sqrt(l * r / (std::norm(cross) + 1e-300)))};
  }
};

/// The Hermitian M with M Cx M = Cy: of all mixings that do that, it changes the sound least.
/// With r = sqrt(det Cx det Cy), M = (Cy + r Cx^-1) / sqrt(tr(Cx Cy) + 2 r).
inline Hermitian2 optimal_mixing(const Hermitian2& cx, const Hermitian2& cy) {
  const double r = std::sqrt(cx.determinant() * cy.determinant());
  const Hermitian2 unscaled = cy.plus(cx.adjugate(), r / cx.determinant());
  return Hermitian2{}.plus(unscaled, 1 / std::sqrt(cx.trace_with(cy) + 2 * r));
}

}  // namespace earfield
