#include "engine/space/shoebox.h"

#include <cstdlib>

namespace earfield {
namespace {

/// The copy of the room that lies `cell` rooms away along one axis.
struct Fold {
  double offset;
  double flip;
  double gain;

  Fold(int cell, double length, double low_wall, double high_wall) {
    const int bounces = std::abs(cell);
    const bool mirrored = bounces % 2 == 1;
    offset = (mirrored ? cell + 1 : cell) * length;
    flip = mirrored ? -1 : 1;
    gain = std::pow(low_wall * high_wall, bounces >> 1);
    if (mirrored) gain *= cell > 0 ? high_wall : low_wall;
  }
};

}  // namespace

bool Shoebox::contains(Vec3 point) const {
  return point.x >= 0 && point.x <= size.x && point.y >= 0 && point.y <= size.y && point.z >= 0 &&
         point.z <= size.z;
}

std::vector<Mirror> Shoebox::mirrors(int order) const {
  std::vector<Mirror> all(1);
  for (int i = -order; i <= order; ++i) {
    for (int j = -order; j <= order; ++j) {
      for (int k = -order; k <= order; ++k) {
        const int bounces = std::abs(i) + std::abs(j) + std::abs(k);
        if (bounces == 0 || bounces > order) continue;
        const Fold x(i, size.x, reflection[0], reflection[1]);
        const Fold y(j, size.y, reflection[2], reflection[3]);
        const Fold z(k, size.z, reflection[4], reflection[5]);
        const double gain = x.gain * y.gain * z.gain;
        if (gain == 0) continue;
        all.push_back({{x.offset, y.offset, z.offset},
                       {x.flip, y.flip, z.flip},
                       gain,
                       {std::abs(i), std::abs(j), std::abs(k)}});
      }
    }
  }
  return all;
}

}  // namespace earfield
