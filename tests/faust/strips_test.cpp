#include "faust/strips.h"

#include <bit>

#include "tests/support/checks.h"
#include "tests/support/signals.h"

namespace earfield::test::strips_test {
namespace {

using Complex = std::complex<double>;

void for_every_set(const std::function<void(const StripKernels&)>& check) {
  for (const Kernels* set : available_kernels()) {
    CAPTURE(std::string(set->name));
    check(strip_kernels(*set));
  }
}

/// So many strips, with a deviation of 0.1.
template <class T = float>
std::vector<T> any_strips(int count, unsigned seed) {
  const RowBuffer values = noise(1, count * kStrip, seed);
  return {values.rows().begin(), values.rows().end()};
}

template <class T>
Complex entry_of(const T* strip, int lane, int parts = 2) {
  return {strip[lane], parts == 2 ? strip[kStrip + lane] : 0};
}

/// The greatest error of a product, whose first factor is stored transposed. The output has a
/// row and a column to spare, which must stay as they were.
template <class T>
double product_error(void (*product)(StripView<const T>, StripView<const T>, StripView<T>,
                                     ProductShape),
                     int parts, ProductShape shape) {
  const int entry = parts * kStrip;
  const auto a_values = any_strips<T>(parts * shape.rows * shape.terms, 1);
  const auto b_values = any_strips<T>(parts * shape.columns * shape.terms, 2);
  const auto before = any_strips<T>(parts * (shape.rows + 1) * (shape.columns + 1), 3);
  auto after = before;
  const StripView<const T> a{a_values.data(), entry, shape.rows * entry};
  const StripView<const T> b{b_values.data(), shape.terms * entry, entry};
  const StripView<T> out{after.data(), (shape.columns + 1) * entry, entry};
  product(a, b, out, shape);
  double worst = 0;
  for (int n = 0; n < (shape.rows + 1) * (shape.columns + 1) * kStrip; ++n) {
    const auto [place, lane] = std::div(n, kStrip);
    const auto [i, j] = std::div(place, shape.columns + 1);
    const bool inside = i < shape.rows && j < shape.columns;
    Complex sum = inside && !shape.adds ? 0 : entry_of(&before[place * entry], lane, parts);
    for (int t = 0; inside && t < shape.terms; ++t)
      sum += entry_of(a(i, t), lane, parts) * std::conj(entry_of(b(j, t), lane, parts));
    worst = std::max(worst, std::abs(entry_of(out(i, j), lane, parts) - sum));
  }
  return worst;
}

TEST_CASE("products of strips are their sums, in every shape of tile") {
  for_every_set([](const StripKernels& k) {
    for (const ProductShape shape :
         {ProductShape{1, 1, 1}, {15, 3, 5, true}, {7, 4, 9}, {3, 1, 0}, {0, 2, 3}}) {
      CHECK(product_error(k.product, 1, shape) < 1e-6);
      CHECK(product_error(k.complex_product, 2, shape) < 1e-6);
      CHECK(product_error(k.precise_product, 2, shape) < 1e-14);
    }
    constexpr int kRows = 6;
    const auto weights = any_strips(kRows, 4);
    const auto x = any_strips(3, 5);
    std::vector<float> out(kRows * kStrip);
    k.weighted_sums(weights.data(), kStrip, x.data(), 3, kRows, out.data(), kStrip);
    for (int n = 0; n < kRows * kStrip; n += 7) {
      const float* w = &weights[n - n % kStrip];
      const float* lane = &x[n % kStrip];
      CHECK(out[n] == Near{w[0] * lane[0] + w[1] * lane[kStrip] + w[2] * lane[2 * kStrip], 1e-7});
    }
  });
}

TEST_CASE("a matrix times its inverse is the identity, though only its upper triangle is given") {
  for_every_set([](const StripKernels& k) {
    for (const int size : {1, 2, 5, StripKernels::kMostInverted}) {
      const auto view = [&](std::vector<float>& values) {
        return Strips{values.data(), 2 * kStrip * size, 2 * kStrip};
      };
      auto root = any_strips(2 * size * size, size);
      auto matrix = root;
      k.complex_product(view(root), view(root), view(matrix), {size, size, size});
      for (int n = 0; n < size * kStrip; ++n)
        view(matrix)(n / kStrip, n / kStrip)[n % kStrip] += 0.1F;
      auto inverse = matrix;
      for (int i = 1; i < size; ++i) std::fill(view(inverse)(i, 0), view(inverse)(i, i), 9.0F);
      k.invert(view(inverse), size);
      k.complex_product(view(matrix), view(inverse), view(root), {size, size, size});
      for (int n = 0; n < size * kStrip; ++n) view(root)(n / kStrip, n / kStrip)[n % kStrip] -= 1;
      CHECK(peak_of({root.data(), 1, static_cast<int>(root.size())}) < 1e-4);
    }
  });
}

TEST_CASE("the Walsh-Hadamard transform signs each term by the bits that two indices share") {
  for_every_set([](const StripKernels& k) {
    constexpr unsigned kEntry = 3 * kStrip;
    for (const unsigned size : {1, 2, 4, 8}) {
      const auto x = any_strips(2 * size * 3, size);
      std::vector<float> apart(x.size());
      auto in_place = x;
      k.hadamard(x.data(), apart.data(), 2, size, 3);
      k.hadamard(in_place.data(), in_place.data(), 2, size, 3);
      CHECK(apart == in_place);
      double worst = 0;
      for (unsigned n = 0; n < x.size(); ++n) {
        const unsigned own = n / kEntry % size;
        double sum = 0;
        for (unsigned i = 0; i < size; ++i)
          sum += x[n - own * kEntry + i * kEntry] * (std::popcount(i & own) % 2 == 0 ? 1 : -1);
        worst = std::max(worst, std::abs(apart[n] - sum));
      }
      CHECK(worst < 1e-6);
    }
  });
}

TEST_CASE("blends are summed by their sources, with their covariance") {
  for_every_set([](const StripKernels& k) {
    const auto table = any_strips(4 * 5, 1);
    const auto powers = any_strips(2, 2);
    const std::array gains{0.5F, 2.0F};
    const std::array<Blend, 3> blends{{{{0, 1, 2}, {0.2F, 0.3F, 0.5F}, 1, 0.4F},
                                       {{4, 3, 1}, {1, 0, 0.5F}, 1, 0.6F},
                                       {{2, 2, 4}, {0.1F, 0.1F, 3}, 0, 1}}};
    std::vector<float> sums(2 * 4 * kStrip, 7);
    std::vector<float> covariance(4 * kStrip, 1);
    k.blend_pairs(table.data(), blends.data(), 3, powers.data(), gains.data(), sums.data(),
                  covariance.data());
    for (int lane = 0; lane < kStrip; lane += 5) {
      std::array<Complex, 4> wanted{};
      std::array<Complex, 3> products{1, 1, {1, 1}};
      for (const auto& [corners, weights, source, share] : blends) {
        std::array<Complex, 2> h{};
        for (int n = 0; n < 6; ++n)
          h[n / 3] += 1.0 * weights[n % 3] *
                      entry_of(&table[(4 * corners[n % 3] + n / 3 * 2) * kStrip], lane);
        const double power = share * gains[source] * powers[source * kStrip + lane];
        for (int ear = 0; ear < 2; ++ear) {
          wanted[2 * source + ear] += power * h[ear];
          products[ear] += power * gains[source] * std::norm(h[ear]);
        }
        products[2] += power * gains[source] * h[0] * std::conj(h[1]);
      }
      for (int n = 0; n < 4; ++n)
        CHECK(std::abs(entry_of(&sums[2 * n * kStrip], lane) - wanted[n]) < 1e-6);
      CHECK(covariance[lane] == Near{products[0].real(), 1e-6});
      CHECK(covariance[kStrip + lane] == Near{products[1].real(), 1e-6});
      CHECK(std::abs(entry_of(&covariance[2 * kStrip], lane) - products[2]) < 1e-6);
    }
  });
}

TEST_CASE("the kernels that work lane by lane are their formulas") {
  for_every_set([](const StripKernels& k) {
    const auto a = any_strips(4, 1);
    const std::vector<float> tenths(4 * kStrip, 0.1F);
    auto z = a;
    k.set_magnitudes(tenths.data(), z.data(), 2);
    std::vector<float> squashed(a.size());
    k.squash(a.data(), 40, squashed.data(), 4);
    for (int n = 0; n < 4 * kStrip; ++n) {
      CHECK(squashed[n] == Near{std::tanh(40 * a[n]), 1e-4});
    }
    for (int lane = 0; lane < kStrip; ++lane) {
      const double phase = std::arg(entry_of(&a[2 * kStrip], lane));
      CHECK(std::abs(entry_of(&z[2 * kStrip], lane) - std::polar(0.1, phase)) < 1e-6);
    }
  });
}

}  // namespace
}  // namespace earfield::test::strips_test
