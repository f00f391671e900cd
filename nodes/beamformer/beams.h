#pragma once

#include <span>

#include "engine/dsp/bin_matrix.h"
#include "engine/graph/stream.h"

namespace earfield {

/// The array manifold towards one direction: a complex row for each microphone.
RowBuffer steering_rows(const MicArray& array, Vec3 direction, const Framing& framing, double rate);

/// The squared magnitude of each complex row.
RowBuffer power_rows(ConstRows spectra);

struct BeamDesign {
  enum class Method { mvdr, delay_and_sum };

  Method method = Method::mvdr;
  DiffuseField field = DiffuseField::spherical;
  /// Added to the diagonal of the coherence matrix, as a fraction of that diagonal.
  double loading = 1e-3;
};

/// Fixed beams, each with unit gain towards its direction (Niwa et al. 2018, eq. 7 to 10).
class Beams final : public BeamPatterns {
 public:
  Beams(MicArray array, std::span<const Vec3> directions, const Framing& framing, double rate,
        BeamDesign design);

  /// The conjugates of the paper's w, from microphones to beams.
  const ComplexBinMatrix& weights() const { return weights_; }

  const Framing& framing() const override { return framing_; }
  RowBuffer power(Vec3 direction) const override;

 private:
  MicArray array_;
  Framing framing_;
  double rate_;
  ComplexBinMatrix weights_;
};

}  // namespace earfield
