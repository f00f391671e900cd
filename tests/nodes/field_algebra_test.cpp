#include <Eigen/LU>

#include "nodes/field/sbl_update.h"
#include "tests/support/checks.h"
#include "tests/support/signals.h"

namespace earfield::test::field_algebra_test {
namespace {

// Each operation on matrices of bands, against the same in one band by a linear algebra library.

constexpr int kSize = 4;
constexpr int kWidth = 16;
constexpr int kBand = 5;
using Matrix = Eigen::Matrix<std::complex<float>, kSize, kSize>;

Matrix any_matrix(unsigned seed) {
  const RowBuffer parts = noise(2, kSize * kSize, seed);
  Matrix matrix;
  for (int i = 0; i < matrix.size(); ++i)
    matrix(i) = 10.0F * std::complex(parts[0][i], parts[1][i]);
  return matrix;
}

Matrix positive_definite(unsigned seed) {
  const Matrix root = any_matrix(seed);
  return root * root.adjoint() + Matrix::Identity();
}

BandMatrix banded(const Matrix& matrix) {
  BandMatrix bands(kSize, kSize, kWidth);
  for (int i = 0; i < matrix.size(); ++i) bands.set(i % kSize, i / kSize, kBand, matrix(i));
  return bands;
}

HermitianBuffer packed(const Matrix& matrix) {
  HermitianBuffer buffer(kSize, kWidth);
  for (int j = 0; j < kSize; ++j) {
    for (int i = 0; i <= j; ++i) buffer.view().add(i, j, kBand, matrix(i, j));
  }
  return buffer;
}

double distance(const BandMatrix& bands, const Matrix& expected) {
  Matrix found;
  for (int i = 0; i < found.size(); ++i) found(i) = bands.get(i % kSize, i / kSize, kBand);
  return (found - expected).norm() / expected.norm();
}

BandMatrix unpacked(ConstHermitianView view) {
  BandMatrix bands(kSize, kSize, kWidth);
  bands.assign(view);
  return bands;
}

TEST_CASE("band matrices unpack, multiply and invert") {
  const Matrix c = positive_definite(1);
  BandMatrix bands = unpacked(packed(c).view());
  CHECK(distance(bands, c) < 1e-6);
  bands.invert();
  CHECK(distance(bands, c.inverse()) < 1e-5);
  bands.assign_product(banded(any_matrix(2)), banded(any_matrix(3)));
  CHECK(distance(bands, any_matrix(2) * any_matrix(3)) < 1e-6);
}

TEST_CASE("a band's covariance is the sum of x x^H over its bins") {
  const Matrix x = any_matrix(4);
  RowBuffer spectra(2 * kSize, kWidth);
  for (int i = 0; i < x.size(); ++i) {
    spectra.rows().re(i % kSize)[kBand + i / kSize] = x(i).real();
    spectra.rows().im(i % kSize)[kBand + i / kSize] = x(i).imag();
  }
  BandCovariance covariance(kSize, Bands({0, 1, 2, 3, 4, kBand, kBand + kSize, 12}, 1));
  CHECK(distance(unpacked(covariance.of(spectra.rows())), x * x.adjoint()) < 1e-6);
}

TEST_CASE("the Wiener filter of y = M x + n is M, and what it misses is the covariance of n") {
  const Matrix m = any_matrix(5);
  const Matrix cx = positive_definite(6);
  const Matrix cn = positive_definite(7);
  BandMatrix cx_inverse = banded(cx);
  cx_inverse.invert();
  const BandMatrix cyx = banded(m * cx);
  BandMatrix w(kSize, kSize, kWidth);
  w.assign_product(cyx, cx_inverse);
  CHECK(distance(w, m) < 1e-5);

  HermitianBuffer cy = packed(m * cx * m.adjoint() + cn);
  Correlation scratch(kWidth);
  subtract_product_adjoint(w, cyx, Floats(kWidth, 1).data(), cy.view(), scratch);
  CHECK(distance(unpacked(cy.view()), cn) < 1e-4);
}

TEST_CASE("the SBL step is its formula, and rests where the model is the observation") {
  const Matrix r = positive_definite(8);
  const Matrix f = positive_definite(9);
  const auto factor_for = [&](const Matrix& c) {
    SblUpdate update(kSize, kWidth);
    update.begin(packed(r).view(), banded(c));
    Floats power(kWidth, 1);
    update.apply(packed(f).view(), power.data());
    return power[kBand];
  };
  CHECK(factor_for(r) == Near{1, 1e-5});
  const Matrix c = positive_definite(10);
  const Matrix inverse = r.inverse();
  CHECK(factor_for(c) ==
        Near{(f * inverse * c * inverse).trace().real() / (f * inverse).trace().real(), 1e-4});
}

}  // namespace
}  // namespace earfield::test::field_algebra_test
