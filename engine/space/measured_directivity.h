#pragma once

#include "engine/space/directivity.h"

namespace earfield {

/// A directivity from measurements: the three nearest, weighted by their inverse squared distances.
/// Above the last bin it stays as it is there.
class MeasuredDirectivity final : public Directivity {
 public:
  using Spectrum = std::vector<std::complex<float>>;

  /// A spectrum for each direction, with bins `bin_hertz` apart from 0.
  MeasuredDirectivity(Label label, std::vector<Vec3> directions, std::vector<Spectrum> spectra,
                      double bin_hertz)
      : Directivity(std::move(label)),
        directions_(std::move(directions)),
        spectra_(std::move(spectra)),
        bin_hertz_(bin_hertz) {}

  Kind kind() const override { return Kind::measured; }
  void apply(Vec3 direction, Vec3 axis, Frequencies hertz,
             std::span<std::complex<double>> spectrum) const override;

 private:
  std::vector<Vec3> directions_;
  std::vector<Spectrum> spectra_;
  double bin_hertz_;
};

}  // namespace earfield
