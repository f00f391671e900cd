#pragma once

#include <complex>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "engine/space/vec3.h"

namespace earfield {

/// The frequencies `first`, `first + step`, ... in hertz.
struct Frequencies {
  double first = 0;
  double step = 0;
  double operator[](std::size_t index) const { return first + step * static_cast<double>(index); }
};

/// What a microphone hears of a plane wave, over what an omnidirectional one would in its place.
/// It never changes, so threads and microphones may share it.
class Directivity {
 public:
  /// What an array file says of it.
  struct Label {
    std::string pattern;
    double size = 0;
  };

  enum class Kind {
    /// The same all round its axis.
    axial,
    measured,
    /// No capsule, but one channel of Ambisonics.
    harmonic,
  };

  explicit Directivity(Label label) : label_(std::move(label)) {}
  virtual ~Directivity() = default;

  const Label& label() const { return label_; }
  virtual Kind kind() const { return Kind::axial; }
  /// Multiplies `spectrum` by the response to a wave from `direction`, when pointed along `axis`.
  virtual void apply(Vec3 direction, Vec3 axis, Frequencies hertz,
                     std::span<std::complex<double>> spectrum) const = 0;

 private:
  Label label_;
};

/// A directivity that is the same all round its axis, interpolated from a fine table. Above
/// 24 kHz it stays as it is there.
class PolarPattern final : public Directivity {
 public:
  static constexpr int kAngles = 181;
  /// Gives the response at one frequency for 0, 1, ... 180 degrees off the axis.
  using Ring = std::function<void(double hertz, std::span<std::complex<float>>)>;

  PolarPattern(Label label, const Ring& ring);
  void apply(Vec3 direction, Vec3 axis, Frequencies hertz,
             std::span<std::complex<double>> spectrum) const override;

 private:
  /// A row of frequencies for each angle.
  std::vector<std::complex<float>> table_;
};

/// `omni + (1 - omni) cos(angle)`: the cardioid family.
std::shared_ptr<const Directivity> first_order_pattern(std::string name, double omni);
/// A supercardioid behind an interference tube, which acts as an end-fire line of that length.
std::shared_ptr<const Directivity> shotgun_pattern(double length);
/// A pressure microphone flush with a rigid sphere, whose axis points out from the centre.
std::shared_ptr<const Directivity> rigid_sphere_pattern(double radius);

constexpr double kSupercardioid = 0.366;

}  // namespace earfield
