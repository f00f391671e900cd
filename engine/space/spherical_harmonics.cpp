#include "engine/space/spherical_harmonics.h"

#include <complex>
#include <utility>

namespace earfield {

// By the recurrence in n of the semi-normalised Legendre functions, for each m. The factor
// (x + iy)^m holds both the azimuth and the power of the elevation's cosine.
Harmonics spherical_harmonics(int order, Vec3 direction) noexcept {
  Harmonics values{};
  std::complex<double> sectoral = 1;
  for (int m = 0; m <= order; ++m) {
    if (m > 0) sectoral *= std::complex(direction.x, direction.y);
    if (m > 1) sectoral *= std::sqrt((2.0 * m - 1) / (2 * m));
    double before = 0;
    double legendre = 1;
    for (int n = m; n <= order; ++n) {
      values[n * n + n - m] = legendre * sectoral.imag();
      values[n * n + n + m] = legendre * sectoral.real();
      before = std::exchange(
          legendre, ((2 * n + 1) * direction.z * legendre - std::sqrt(n * n - m * m) * before) /
                        std::sqrt((n + 1) * (n + 1) - m * m));
    }
  }
  return values;
}

}  // namespace earfield
