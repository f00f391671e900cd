#include "nodes/field/ambix_decoder.h"

#include "engine/dsp/linear_algebra.h"
#include "engine/space/spherical_harmonics.h"

namespace earfield {

RowBuffer ambix_decoder(int order, std::span<const Vec3> loudspeakers) {
  RowBuffer decoder(static_cast<int>(loudspeakers.size()), harmonics_up_to(order));
  Eigen::MatrixXcd y(decoder.width(), decoder.count());
  for (int s = 0; s < decoder.count(); ++s) {
    const Harmonics harmonics = spherical_harmonics(order, loudspeakers[s]);
    for (int c = 0; c < decoder.width(); ++c) y(c, s) = harmonics[c];
  }
  const Eigen::MatrixXcd transposed = solve_positive(gram_of(y.transpose()), y);
  for (int s = 0; s < decoder.count(); ++s) {
    for (int c = 0; c < decoder.width(); ++c)
      decoder[s][c] = static_cast<float>(transposed(c, s).real());
  }
  return decoder;
}

}  // namespace earfield
