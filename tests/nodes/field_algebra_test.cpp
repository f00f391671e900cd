#include <bit>

#include <Eigen/LU>

#include "engine/space/directions.h"
#include "nodes/field/array_components.h"
#include "nodes/field/band_covariance.h"
#include "nodes/field/field_model.h"
#include "nodes/field/sbl_update.h"
#include "tests/support/checks.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::field_algebra_test {
namespace {

// The algebra on strips of bands and on orbits of directions, against the same in one band and over
// every direction by a linear algebra library.

using Matrix = Eigen::MatrixXcd;

/// It is one bin, of 500 Hz.
constexpr int kBand = 5;
constexpr double kDistance = 2;

MicArray array_named(const std::string& name) {
  const Plan plan = compile(through("last: {type: input, in: in, array: " + name + "}"), {});
  std::vector<Microphone> microphones;
  for (const Channel& channel : plan.outputs[0]->stream().channels)
    microphones.push_back(channel.microphone);
  return MicArray(microphones);
}

MicArray circle_turned_by(double angle_degrees) {
  std::vector<Microphone> circle = circle_of(6, 0.04);
  for (Microphone& m : circle) m.position = Rotation::about(kUp, angle_degrees) * m.position;
  return MicArray(circle);
}

/// With its first microphone so far out of place.
MicArray bent_circle(double metres) {
  std::vector<Microphone> circle = circle_of(6, 0.04);
  circle[0].position.y += metres;
  return MicArray(circle);
}

ArrayMirrors mirrors_of(const MicArray& array) { return {array, {7500, 3e-4, !array.flat()}}; }

Matrix in_band(const StripMatrix& strips) {
  Matrix matrix(strips.rows(), strips.columns());
  for (int n = 0; n < matrix.size(); ++n)
    matrix(n) = strips.get(n % strips.rows(), n / strips.rows(), kBand);
  return matrix;
}

StripMatrix in_strips(const Matrix& matrix) {
  StripMatrix strips(static_cast<int>(matrix.rows()), static_cast<int>(matrix.cols()));
  for (int n = 0; n < matrix.size(); ++n)
    strips.set(n % strips.rows(), n / strips.rows(), kBand, std::complex<float>(matrix(n)));
  return strips;
}

Matrix any_matrix(int rows, int columns, unsigned seed) {
  const RowBuffer parts = noise(2, rows * columns, seed);
  Matrix matrix(rows, columns);
  for (int n = 0; n < matrix.size(); ++n) matrix(n) = {10 * parts[0][n], 10 * parts[1][n]};
  return matrix;
}

Matrix times(const Matrix& a, const Matrix& b) { return a.lazyProduct(b); }

double distance(const Matrix& found, const Matrix& expected) {
  return (found - expected).norm() / expected.norm();
}

/// A complex row for each row of the matrix, whose columns are the bins from kBand on.
RowBuffer spectra_of(const Matrix& x, int width) {
  RowBuffer spectra(2 * static_cast<int>(x.rows()), width);
  for (int n = 0; n < x.size(); ++n) {
    spectra.rows().re(n % x.rows())[kBand + n / x.rows()] = static_cast<float>(x(n).real());
    spectra.rows().im(n % x.rows())[kBand + n / x.rows()] = static_cast<float>(x(n).imag());
  }
  return spectra;
}

TEST_CASE("an array has the mirrors of its shape, and none that a millimetre has spoilt") {
  for (const auto& [name, count] : {std::pair{"circle-6", 4},
                                    {"pair", 4},
                                    {"uma-16", 4},
                                    {"tetrahedron", 4},
                                    {"eigenmike-32", 8},
                                    {"ambix", 8}}) {
    CAPTURE(name);
    CHECK(mirrors_of(array_named(name)).size() == count);
  }
  CHECK(mirrors_of(circle_turned_by(11)).size() == 2);
  CHECK(mirrors_of(bent_circle(0.00001)).size() == 4);
  CHECK(mirrors_of(bent_circle(0.001)).size() == 1);
}

TEST_CASE("combinations are a basis, and a mirror turns their signs by their parity") {
  std::vector<Microphone> doubled = circle_of(4, 0.03);
  doubled.push_back(doubled[0]);
  doubled.push_back(doubled[2]);
  for (const MicArray& array : {array_named("circle-6"), array_named("tetrahedron"),
                                array_named("ambix"), MicArray(doubled), bent_circle(0.01)}) {
    const ArrayMirrors mirrors = mirrors_of(array);
    const auto response = [&](const ArrayMirrors::Combination& combination, Vec3 from) {
      std::complex<double> sum;
      for (std::complex<double> own; const auto [microphone, weight] : combination) {
        array.manifold(microphone, from, {3000}, {&own, 1});
        sum += weight * own;
      }
      return sum;
    };
    const Vec3 from = direction(23, 31);
    int count = 0;
    double power = 0;
    for (int parity = 0; parity < mirrors.size(); ++parity) {
      for (const auto& combination : mirrors.combinations(parity)) {
        ++count;
        power += std::norm(response(combination, from));
        for (int g = 0; g < mirrors.size(); ++g) {
          const double sign = std::popcount(static_cast<unsigned>(g & parity)) % 2 == 0 ? 1 : -1;
          CHECK(std::abs(response(combination, mirrors.image(g, from)) -
                         sign * response(combination, from)) < 1e-4);
        }
      }
    }
    CHECK(count == array.size());
    for (int m = 0; m < array.size(); ++m) power -= std::norm(response({{m, 1}}, from));
    CHECK(power == Near{0, 1e-9});
  }
}

TEST_CASE("a band's covariance is the sum of x x^H over its bins") {
  const Matrix x = any_matrix(4, 3, 4);
  BandCovariance covariance(4, Bands({0, 1, 2, 3, 4, kBand, kBand + 3, 15}, 1), 0);
  StripMatrix found(4, 4);
  covariance.write(spectra_of(x, 16).rows(), found);
  CHECK(distance(in_band(found), times(x, x.adjoint())) < 1e-6);
}

/// With the microphones or with `most` components.
void check_sbl_step(const MicArray& array, int most) {
  const FieldModel model(array, {160, 80}, 16000, {most, kDistance, 3e-4, 1});
  const int size = model.size();
  const Matrix basis = in_band(model.components().adjoint_basis(0)).adjoint();
  CHECK(distance(times(basis, basis.adjoint()), Matrix::Identity(size, size)) < 1e-6);

  const Matrix x = any_matrix(array.size(), 1, 1);
  RowBuffer scratch = model.components().make_scratch();
  const RowBuffer microphones = spectra_of(x, scratch.width());
  const ConstRows components = model.components().of(microphones.rows(), scratch.rows());
  Matrix reduced(size, 1);
  for (int k = 0; k < size; ++k) reduced(k) = {components.re(k)[kBand], components.im(k)[kBand]};
  CHECK(distance(reduced, times(basis, x)) < 1e-6);

  // R, for a map of any powers.
  const RowBuffer randoms = noise(1, model.grid().size(), 2);
  RowBuffer powers(model.table().slots(), kStrip);
  Floats noise_power(kStrip, 0.5F);
  std::vector<Matrix> atoms;
  Matrix r = 0.5 * Matrix::Identity(size, size);
  for (int q = 0; q < model.grid().size(); ++q) {
    Matrix wave(array.size(), 1);
    for (int m = 0; m < array.size(); ++m)
      near_manifold(array, m, model.grid().directions[q], kDistance, {500}, {&wave(m), 1});
    wave = times(basis, wave);
    powers[model.slots()[q]][kBand] = randoms[0][q] * randoms[0][q];
    r += powers[model.slots()[q]][kBand] * atoms.emplace_back(times(wave, wave.adjoint()));
  }
  SblUpdate update(model.table(), size);
  update.start(0, powers.rows());
  const Matrix upper = in_band(update.modelled(noise_power.data())).triangularView<Eigen::Upper>();
  CHECK(distance(upper, r.triangularView<Eigen::Upper>()) < 1e-4);

  const Matrix root = any_matrix(size, size, 3);
  const Matrix c = times(root, root.adjoint());
  const RowBuffer before = powers;
  update.step(in_strips(c), powers.rows(), noise_power.data(), true);
  const Matrix inverse = r.inverse();
  const auto ratio_for = [&](const Matrix& f) {
    const Matrix f_by_inverse = times(f, inverse);
    return times(f_by_inverse, times(c, inverse)).trace().real() / f_by_inverse.trace().real();
  };
  CHECK(noise_power[kBand] / 0.5 / ratio_for(Matrix::Identity(size, size)) == Near{1, 1e-3});
  for (int q = 0; q < model.grid().size(); q += 7) {
    const int slot = model.slots()[q];
    CHECK(powers[slot][kBand] / before[slot][kBand] / ratio_for(atoms[q]) == Near{1, 2e-3});
  }
}

TEST_CASE("the SBL step over orbits is its formula over all directions") {
  check_sbl_step(array_named("circle-6"), 16);
  check_sbl_step(array_named("tetrahedron"), 16);
  check_sbl_step(array_named("ambix"), 16);
  check_sbl_step(array_named("uma-16"), 7);
  check_sbl_step(bent_circle(0.01), 16);
  check_sbl_step(bent_circle(0.01), 4);
}

}  // namespace
}  // namespace earfield::test::field_algebra_test
