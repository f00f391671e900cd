#pragma once

#include <complex>
#include <span>
#include <vector>

#include "engine/space/directivity.h"
#include "engine/space/vec3.h"

namespace earfield {

struct Microphone {
  Vec3 position;
  /// Microphones with the same number form one compact array.
  int group = 0;
  /// Unset for an omnidirectional microphone.
  std::shared_ptr<const Directivity> directivity;
  /// Where it points.
  Vec3 axis = kFront;

  bool operator==(const Microphone&) const = default;
};

/// Uncorrelated sound from all round: on the horizon only, or over the whole sphere.
enum class DiffuseField { horizontal, spherical };

/// Microphones, and what they hear of plane waves.
class MicArray {
 public:
  explicit MicArray(std::vector<Microphone> microphones, double speed_of_sound = kSpeedOfSound);

  int size() const { return static_cast<int>(microphones_.size()); }
  const Microphone& operator[](int index) const { return microphones_[index]; }
  /// The mean position, to which all delays refer.
  Vec3 centre() const { return centre_; }
  double speed_of_sound() const { return speed_of_sound_; }
  /// The greatest distance from the centre to a microphone.
  double radius() const;

  /// The indices, in order, of all the microphones or of `most` that lie evenly among them.
  std::vector<int> spread_subset(int most) const;
  /// Those microphones, with their delays still referred to this array's centre.
  MicArray subset(const std::vector<int>& indices) const;

  /// Seconds by which a wave from `direction` reaches a microphone before the centre.
  double lead(int microphone, Vec3 direction) const;

  /// Whether it hears the same from above as from below.
  bool flat() const;
  /// Whether any microphone has a directivity.
  bool directional() const;
  /// Whether its channels are Ambisonic components, which have no gains or faults of their own.
  bool ambisonic() const;

  /// A microphone's element of the array manifold (Niwa et al. 2018, eq. 9).
  void manifold(int microphone, Vec3 direction, Frequencies hertz,
                std::span<std::complex<double>> spectrum) const;
  /// The same in two rows, at 0, `bin_hertz`, ...
  void steering(int microphone, Vec3 direction, double bin_hertz, std::span<float> re,
                std::span<float> im) const;

  /// The mean of h h^H over the field's directions (eq. 10), as size() rows of size().
  std::vector<std::complex<double>> diffuse_coherence(DiffuseField field, double hertz) const;

 private:
  std::vector<std::complex<double>> sampled_coherence(DiffuseField field, double hertz) const;

  std::vector<Microphone> microphones_;
  double speed_of_sound_;
  Vec3 centre_;
};

}  // namespace earfield
