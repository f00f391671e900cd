#include "engine/space/mic_array.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include <Eigen/Core>

#include "engine/space/directions.h"
#include "engine/space/steering_matrix.h"

namespace earfield {

using std::numbers::pi;

namespace {

/// Whether it differs by under -20 dB between above and below, from 1 to 6 kHz.
bool is_mirrored(const Directivity& directivity) {
  double difference = 0;
  double power = 0;
  for (const Vec3 direction : sphere_directions(50)) {
    Eigen::VectorXcd one = Eigen::VectorXcd::Ones(6);
    Eigen::VectorXcd other = one;
    directivity.apply(direction, kFront, {1000, 1000}, {one.data(), 6});
    directivity.apply({direction.x, direction.y, -direction.z}, kFront, {1000, 1000},
                      {other.data(), 6});
    difference += (one - other).squaredNorm();
    power += one.squaredNorm();
  }
  return difference < 0.01 * power;
}

}  // namespace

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

std::vector<int> MicArray::spread_subset(int most) const {
  std::vector<int> taken(most < size() ? 0 : size());
  std::iota(taken.begin(), taken.end(), 0);
  // Farthest-point sampling. One that is taken has a negative distance.
  std::vector<double> distances(size(), std::numeric_limits<double>::infinity());
  while (std::ssize(taken) < std::min(most, size())) {
    const int next = taken.emplace_back(std::ranges::max_element(distances) - distances.begin());
    for (int m = 0; m < size(); ++m)
      distances[m] =
          std::min(distances[m], norm(microphones_[m].position - microphones_[next].position));
    distances[next] = -1;
  }
  std::ranges::sort(taken);
  return taken;
}

MicArray MicArray::subset(const std::vector<int>& indices) const {
  MicArray part = *this;
  part.microphones_.clear();
  for (const int index : indices) part.microphones_.push_back(microphones_[index]);
  return part;
}

double MicArray::lead(int microphone, Vec3 direction) const {
  return dot(microphones_[microphone].position - centre_, direction) / speed_of_sound_;
}

bool MicArray::flat() const {
  return std::ranges::all_of(microphones_, [&](const Microphone& m) {
    if (std::abs(m.position.z - centre_.z) >= 0.002) return false;
    if (!m.directivity) return true;
    return m.directivity->kind() == Directivity::Kind::axial ? std::abs(m.axis.z) < 0.05
                                                             : is_mirrored(*m.directivity);
  });
}

bool MicArray::ambisonic() const {
  return std::ranges::any_of(microphones_, [](const Microphone& m) {
    return m.directivity && m.directivity->kind() == Directivity::Kind::harmonic;
  });
}

bool MicArray::directional() const {
  return std::ranges::any_of(microphones_,
                             [](const Microphone& m) { return m.directivity != nullptr; });
}

void MicArray::manifold(int microphone, Vec3 direction, Frequencies hertz,
                        std::span<std::complex<double>> spectrum) const {
  const double slope = 2 * pi * lead(microphone, direction);
  const std::complex<double> step = spectrum.size() > 1 ? std::polar(1.0, slope * hertz.step) : 1;
  std::complex<double> phasor = std::polar(1.0, slope * hertz.first);
  for (std::complex<double>& value : spectrum) value = std::exchange(phasor, phasor * step);
  const Microphone& own = microphones_[microphone];
  if (own.directivity) own.directivity->apply(direction, own.axis, hertz, spectrum);
}

void MicArray::steering(int microphone, Vec3 direction, double bin_hertz, std::span<float> re,
                        std::span<float> im) const {
  std::vector<std::complex<double>> spectrum(re.size());
  manifold(microphone, direction, {0, bin_hertz}, spectrum);
  for (std::size_t bin = 0; bin < re.size(); ++bin) {
    re[bin] = static_cast<float>(spectrum[bin].real());
    im[bin] = static_cast<float>(spectrum[bin].imag());
  }
}

std::vector<std::complex<double>> MicArray::sampled_coherence(DiffuseField field,
                                                              double hertz) const {
  static const std::vector<Vec3> circle = circle_directions(180);
  static const std::vector<Vec3> sphere = sphere_directions(400);
  const std::vector<Vec3>& directions = field == DiffuseField::horizontal ? circle : sphere;
  const Eigen::MatrixXcd waves = steering_matrix(*this, directions, hertz);
  const Eigen::MatrixXcd transposed = waves.conjugate() * waves.transpose() / waves.cols();
  return {transposed.data(), transposed.data() + transposed.size()};
}

std::vector<std::complex<double>> MicArray::diffuse_coherence(DiffuseField field,
                                                              double hertz) const {
  if (directional()) return sampled_coherence(field, hertz);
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
