#include "faust/kernels.h"

#include "tests/support/checks.h"
#include "tests/support/signals.h"

namespace earfield::test::kernels_test {
namespace {

/// Lengths below, at and beyond a vector, and unaligned rows.
void for_every_set(
    const std::function<void(const Kernels&, const float*, const float*, int)>& check) {
  for (const Kernels* set : available_kernels()) {
    for (const int n : {1, 7, 16, 37, 64, 528}) {
      CAPTURE(std::string(set->name));
      CAPTURE(n);
      const RowBuffer values = noise(2, 20 * n + 1, n);
      check(*set, values[0] + 1, values[1], n);
    }
  }
}

/// `kernel` gets `n` floats of 0.5, and must leave `expected` there and nothing beyond.
void check_row(int n, const std::function<void(float*)>& kernel,
               const std::function<double(int)>& expected) {
  std::vector<float> out(n + 16, 0.5F);
  kernel(out.data());
  double worst = 0;
  for (int i = 0; i < n + 16; ++i)
    worst += std::max(0.0, std::abs(out[i] - (i < n ? expected(i) : 0.5)) - 1e-6);
  CHECK(worst == 0);
}

TEST_CASE("real kernels agree with plain arithmetic") {
  for_every_set([](const Kernels& k, const float* a, const float* b, int n) {
    check_row(
        n, [&](float* out) { k.multiply(a, b, out, n); }, [&](int i) { return a[i] * b[i]; });
    check_row(
        n, [&](float* out) { k.multiply_add(a, b, out, n); },
        [&](int i) { return 0.5 + a[i] * b[i]; });
    check_row(
        n, [&](float* out) { k.scale(a, -3, out, n); }, [&](int i) { return -3 * a[i]; });
    check_row(
        n, [&](float* out) { k.rectify(std::copy_n(a, n, out) - n, n); },
        [&](int i) { return std::max(a[i], 0.0F); });
    check_row(
        n, [&](float* out) { k.crossfade(out, a, b, out, n); },
        [&](int i) { return 0.5 + (a[i] - 0.5) * b[i]; });
    check_row(
        n, [&](float* out) { k.ramp(a, 2, 5, b, out, n); },
        [&](int i) { return a[i] * (2 + 3 * b[i]); });
    check_row(
        n, [&](float* out) { k.power(a, 0.25F, out, n); },
        [&](int i) { return 0.125 + 0.75 * (a[i] * a[i] + a[n + i] * a[n + i]); });
  });
}

TEST_CASE("sums agree with plain arithmetic for any number of terms") {
  for_every_set([](const Kernels& k, const float* a, const float* b, int n) {
    for (int terms = 0; terms <= 9; ++terms) {
      const auto sum_of = [terms](const auto& term) {
        double total = 0.5;
        for (int t = 0; t < terms; ++t) total += term(t);
        return total;
      };
      check_row(
          n, [&](float* out) { k.weighted_add(a, 1, b, terms, out, n); },
          [&](int i) { return sum_of([&](int t) { return b[t] * a[t + i]; }); });
      check_row(
          n, [&](float* out) { k.dot_add(a, b, terms, out, n); },
          [&](int i) { return sum_of([&](int t) { return a[t * n + i] * b[t * n + i]; }); });
      check_row(
          2 * n, [&](float* out) { k.complex_dot_add(a, b, terms, out, n); },
          [&](int i) {
            return sum_of([&](int t) {
              const int at = 2 * t * n + i % n;
              const auto product = std::complex(a[at], a[at + n]) * std::complex(b[at], b[at + n]);
              return i < n ? product.real() : product.imag();
            });
          });
    }
  });
}

TEST_CASE("the estimation kernels agree with plain arithmetic") {
  for_every_set([](const Kernels& k, const float* a, const float* b, int n) {
    check_row(
        n, [&](float* out) { k.scale(b, 9, out, n), k.minimum(a, out, n); },
        [&](int i) { return std::min(a[i], 9 * b[i]); });
    check_row(
        2 * n,
        [&](float* out) { k.track_minimum(a, 0.75F, out, std::copy_n(b, n, out + n) - n, n); },
        [&](int i) { return std::min(0.375F + a[i % n] / 4, i < n ? 1 : b[i - n]); });
    check_row(
        n, [&](float* out) { k.reweigh(a, std::vector<float>(n, 4).data(), out, n); },
        [&](int i) { return std::max(a[i], 0.0F) / 8; });
    check_row(
        3 * n, [&](float* out) { k.weighted_blocks_add(a, b, 5, 3, out, n); },
        [&](int i) {
          double sum = 0.5;
          for (int t = 0; t < 5; ++t) sum += a[3 * t * n + i] * b[t * n + i % n];
          return sum;
        });
    check_row(
        2 * n, [&](float* out) { k.twin_dot(a, b, b + 3 * n, 3, out, n); },
        [&](int i) {
          double sum = 0;
          for (int t = 0; t < 3; ++t) sum += a[t * n + i % n] * b[(i / n * 3 + t) * n + i % n];
          return sum;
        });
    check_row(
        n, [&](float* out) { k.subtract_noise(a, out, b, 3, out, n); },
        [&](int i) { return a[i] * std::max(0.0F, 1 - 6 * b[i]); });
  });
}

TEST_CASE("the separation kernels agree with plain arithmetic over two frames") {
  for_every_set([](const Kernels& k, const float* a, const float* b, int n) {
    const auto at = [n](const float* block, int frame, int i) {
      return std::complex(block[2 * n * frame + i % n], block[2 * n * frame + n + i % n]);
    };
    const float* weights = a + 4 * n;
    check_row(
        3 * n, [&](float* out) { k.correlate(a, b, weights, 2, out, n); },
        [&](int i) {
          std::complex<float> sum;
          for (int t = 0; t < 2; ++t)
            sum += weights[t * n + i % n] * at(i < 2 * n ? a : b, t, i) * std::conj(at(b, t, i));
          return 0.5 + (i / n == 1 ? sum.imag() : sum.real());
        });
    check_row(
        4 * n, [&](float* out) { k.steer(a, b, 2, out, n); },
        [&](int i) {
          const auto product = at(a, 0, i) * at(b, i / (2 * n), i);
          return 0.5 - (i / n % 2 == 1 ? product.imag() : product.real());
        });
    check_row(
        4 * n, [&](float* out) { k.misfit(a, 2, out, out + 2 * n, n); },
        [&](int i) { return i < 2 * n ? 2 : 4 * std::norm(at(a, i / n - 2, i)); });
  });
}

TEST_CASE("two sums at once are the two sums, and folding is its formula") {
  for_every_set([](const Kernels& k, const float* a, const float* b, int n) {
    std::vector<float> sums(4 * n, 0.5F);
    k.complex_dot_add(a, b, 3, sums.data(), n);
    k.complex_dot_add(a, b + 6 * n, 3, &sums[2 * n], n);
    check_row(
        4 * n, [&](float* out) { k.pair_dot_add(a, b, b + 6 * n, 3, out, n); },
        [&](int i) { return sums[i]; });

    std::vector<float> scratch(4 * n + 32);
    const auto butterfly = [&](std::complex<float> z, std::complex<float> mirror, int bin) {
      return z + std::conj(mirror) + std::complex(b[bin], b[n + bin]) * (z - std::conj(mirror));
    };
    check_row(
        2 * n, [&](float* out) { k.unfold(a, b, scratch.data(), out, out + n, n); },
        [&](int i) {
          const int other = (n - i % n) % n;
          const auto twice = butterfly({a[2 * (i % n)], a[2 * (i % n) + 1]},
                                       {a[2 * other], a[2 * other + 1]}, i % n);
          return (i < n ? twice.real() : twice.imag()) / 2;
        });
    check_row(
        2 * n, [&](float* out) { k.fold(a, a + 2 * n, b, scratch.data(), out, n); },
        [&](int i) {
          const auto value =
              butterfly({a[i / 2], a[2 * n + i / 2]}, {a[n - i / 2], a[3 * n - i / 2]}, i / 2);
          return i % 2 == 0 ? value.real() : value.imag();
        });
  });
}

TEST_CASE("phases are taken, unwrapped and shifted as the C library would") {
  for_every_set([](const Kernels& k, const float* a, const float* b, int n) {
    const auto at = [n](const float* row, int i) {
      return std::complex<double>(row[i], row[n + i]);
    };
    std::vector<float> angles(n);
    check_row(
        n, [&](float* out) { k.phase_difference(a, b, angles.data(), out, n); },
        [&](int i) { return std::abs(at(a, i) * at(b, i)); });
    check_row(
        n, [&](float* out) { std::ranges::copy(angles, out); },
        [&](int i) { return std::arg(at(b, i) * std::conj(at(a, i))); });
    check_row(
        2 * n, [&](float* out) { k.shift_phase(a, angles.data(), -3.5F, out, n); },
        [&](int i) {
          const auto shifted = at(a, i % n) * std::polar(1.0, -3.5 * angles[i % n]);
          return i < n ? shifted.real() : shifted.imag();
        });

    // A reading of 0.5 is nearest to a slope of -6 a turn lower, unless no wave is so steep.
    const std::vector<float> bins(n, 2);
    check_row(
        n, [&](float* out) { k.unwrap_phase(bins.data(), -3, 3, out, n); },
        [](int /*i*/) { return 0.5 - 2 * std::numbers::pi; });
    check_row(
        n, [&](float* out) { k.unwrap_phase(bins.data(), -3, 2, out, n); },
        [](int /*i*/) { return 0.5; });
    const std::vector<float> silence(2 * n);
    check_row(
        n,
        [&](float* out) {
          k.phase_difference(silence.data(), silence.data(), out, angles.data(), n);
        },
        [](int /*i*/) { return 0; });
  });
}

TEST_CASE("the Wiener kernel gives the share of the power, or the floor in silence") {
  for_every_set([](const Kernels& k, const float* a, const float* b, int n) {
    std::vector<float> own(n);
    std::vector<float> total(n);
    for (int i = 1; i < n; ++i) {
      own[i] = b[i] * b[i];
      total[i] = own[i] + b[n + i] * b[n + i];
    }
    check_row(
        2 * n, [&](float* out) { k.wiener(a, own.data(), total.data(), 0.17F, out, n); },
        [&](int i) {
          return a[i] * (i % n == 0 ? 0.17F : std::max(0.17F, own[i % n] / total[i % n]));
        });
  });
}

}  // namespace
}  // namespace earfield::test::kernels_test
