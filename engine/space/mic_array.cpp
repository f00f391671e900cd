#include "engine/space/mic_array.h"

#include <algorithm>
#include <utility>

namespace earfield {

using std::numbers::pi;

MicArray::MicArray(std::vector<Microphone> microphones, double speed_of_sound)
    : microphones_(std::move(microphones)), speed_of_sound_(speed_of_sound) {
  for (const Microphone& microphone : microphones_)
    centre_ = centre_ + (1.0 / size()) * microphone.position;
}

double MicArray::radius() const {
  double radius = 0;
  for (const Microphone& microphone : microphones_)
    radius = std::max(radius, norm(microphone.position - centre_));
  return radius;
}

double MicArray::lead(int microphone, Vec3 direction) const {
  return dot(microphones_[microphone].position - centre_, direction) / speed_of_sound_;
}

void MicArray::steering(int microphone, Vec3 direction, double bin_hertz, std::span<float> re,
                        std::span<float> im) const {
  const std::complex<double> step =
      std::polar(1.0, 2 * pi * bin_hertz * lead(microphone, direction));
  std::complex<double> phasor = 1;
  for (std::size_t bin = 0; bin < re.size(); ++bin, phasor *= step) {
    re[bin] = static_cast<float>(phasor.real());
    im[bin] = static_cast<float>(phasor.imag());
  }
}

std::vector<std::complex<double>> MicArray::diffuse_coherence(DiffuseField field,
                                                              double hertz) const {
  const double wavenumber = 2 * pi * hertz / speed_of_sound_;
  const auto coherence = [&](Vec3 apart) {
    if (field == DiffuseField::horizontal) return j0(wavenumber * std::hypot(apart.x, apart.y));
    const double phase = wavenumber * norm(apart);
    return phase == 0 ? 1 : std::sin(phase) / phase;
  };
  std::vector<std::complex<double>> matrix(microphones_.size() * microphones_.size());
  for (int a = 0; a < size(); ++a) {
    for (int b = a; b < size(); ++b) {
      matrix[a * size() + b] = matrix[b * size() + a] =
          coherence(microphones_[a].position - microphones_[b].position);
    }
  }
  return matrix;
}

}  // namespace earfield
