#include "engine/space/directivity.h"

#include <algorithm>
#include <array>
#include <utility>

namespace earfield {

namespace {

using std::numbers::pi;
using Complex = std::complex<double>;

constexpr double kStepHertz = 50;
constexpr int kSteps = 481;

double wavenumber(double hertz) { return 2 * pi * hertz / kSpeedOfSound; }

/// The weight of each Legendre polynomial in the pressure on a rigid sphere (Rayleigh's series):
/// (2n + 1) j^n times -j / (ka^2 h'(ka)), where h is a spherical Hankel function of the second
/// kind.
std::vector<Complex> sphere_modes(double ka) {
  const Complex j(0, 1);
  std::vector<Complex> modes(static_cast<std::size_t>(ka + 4 * std::cbrt(ka) + 4));
  Complex before = std::polar(1 / ka, -ka);
  Complex hankel = j * before;
  Complex turn = -j;
  for (int n = 0; n < std::ssize(modes); ++n, turn *= j) {
    const Complex slope = before - (n + 1) / ka * hankel;
    modes[n] = (2.0 * n + 1) * turn / (ka * ka * slope);
    before = std::exchange(hankel, (2 * n + 1) / ka * hankel - before);
  }
  return modes;
}

Complex legendre_series(const std::vector<Complex>& weights, double x) {
  Complex sum = 0;
  double before = 0;
  double legendre = 1;
  for (int n = 0; n < std::ssize(weights); ++n) {
    sum += weights[n] * legendre;
    before = std::exchange(legendre, ((2 * n + 1) * x * legendre - n * before) / (n + 1));
  }
  return sum;
}

template <class Response>
void fill_ring(std::span<std::complex<float>> ring, const Response& at_cosine) {
  static const auto cosines = [] {
    std::array<double, PolarPattern::kAngles> all{};
    for (int angle = 0; angle < std::ssize(all); ++angle) all[angle] = std::cos(radians(angle));
    return all;
  }();
  for (std::size_t angle = 0; angle < ring.size(); ++angle)
    ring[angle] = std::complex<float>(Complex(at_cosine(cosines[angle])));
}

}  // namespace

PolarPattern::PolarPattern(Label label, const Ring& ring)
    : Directivity(std::move(label)), table_(kAngles * kSteps) {
  std::array<std::complex<float>, kAngles> values;
  for (int step = 0; step < kSteps; ++step) {
    ring(step * kStepHertz, values);
    for (int angle = 0; angle < kAngles; ++angle) table_[angle * kSteps + step] = values[angle];
  }
}

void PolarPattern::apply(Vec3 direction, Vec3 axis, Frequencies hertz,
                         std::span<Complex> spectrum) const {
  const double angle = degrees_between(direction, axis);
  const int row = std::min(static_cast<int>(angle), kAngles - 2);
  const auto across = static_cast<float>(angle - row);
  const auto at = [&](int step) {
    const std::complex<float>* entry = &table_[row * kSteps + step];
    return Complex(entry[0] + across * (entry[kSteps] - entry[0]));
  };
  for (std::size_t i = 0; i < spectrum.size(); ++i) {
    const double place = std::min(hertz[i] / kStepHertz, kSteps - 1.0);
    const int step = std::min(static_cast<int>(place), kSteps - 2);
    spectrum[i] *= at(step) + (place - step) * (at(step + 1) - at(step));
  }
}

std::shared_ptr<const Directivity> first_order_pattern(std::string name, double omni) {
  return std::make_shared<PolarPattern>(
      Directivity::Label{std::move(name)}, [=](double /*hertz*/, auto ring) {
        fill_ring(ring, [=](double cosine) { return omni + (1 - omni) * cosine; });
      });
}

std::shared_ptr<const Directivity> shotgun_pattern(double length) {
  return std::make_shared<PolarPattern>(
      Directivity::Label{"shotgun", length}, [=](double hertz, auto ring) {
        fill_ring(ring, [=](double cosine) {
          const double phase = wavenumber(hertz) * length * (1 - cosine) / 2;
          const double tube = phase == 0 ? 1 : std::sin(phase) / phase;
          return tube * (kSupercardioid + (1 - kSupercardioid) * cosine);
        });
      });
}

std::shared_ptr<const Directivity> rigid_sphere_pattern(double radius) {
  return std::make_shared<PolarPattern>(
      Directivity::Label{"sphere", radius}, [=](double hertz, auto ring) {
        const double ka = std::max(wavenumber(hertz) * radius, 1e-6);
        const std::vector<Complex> modes = sphere_modes(ka);
        fill_ring(ring, [&](double cosine) {
          return legendre_series(modes, cosine) * std::polar(1.0, -ka * cosine);
        });
      });
}

}  // namespace earfield
