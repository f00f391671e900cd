#include "engine/space/spherical_harmonics.h"

#include <algorithm>

namespace earfield {

std::vector<double> spherical_harmonics(int order, Vec3 direction) {
  const double azimuth = std::atan2(direction.y, direction.x);
  std::vector<double> values;
  for (int n = 0; n <= order; ++n) {
    for (int m = -n; m <= n; ++m) {
      const int size = std::abs(m);
      const double scale =
          std::sqrt((m == 0 ? 1 : 2) * std::tgamma(n - size + 1) / std::tgamma(n + size + 1));
      values.push_back(scale * std::assoc_legendre(n, size, std::clamp(direction.z, -1.0, 1.0)) *
                       (m < 0 ? std::sin(size * azimuth) : std::cos(size * azimuth)));
    }
  }
  return values;
}

}  // namespace earfield
