#pragma once

#include <numbers>
#include <span>

namespace earfield {

/// One band of a parametric equaliser, with the response of Bristow-Johnson's cookbook biquad.
struct EqBand {
  enum class Shape {
    high_pass,
    low_pass,
    low_shelf,
    high_shelf,
    peak,
    notch,
    band_pass,
    all_pass,
    none
  };
  static constexpr double kButterworthQ = std::numbers::sqrt2 / 2;

  Shape shape = Shape::none;
  double hertz = 1000;
  double q = kButterworthQ;
  double decibels = 0;
  /// Of a high-pass or a low-pass that falls by 6 dB an octave. It has no Q.
  bool first_order = false;

  bool has_gain() const { return shape >= Shape::low_shelf && shape <= Shape::peak; }
  /// Seconds in which its ringing falls by 60 dB, roughly.
  double ring_seconds() const;
};

/// Such a band as a trapezoidal state-variable filter (Simper 2013), which unlike a direct form
/// stays stable and quiet while its coefficients move.
class Svf {
 public:
  /// The output is input x + band (the band-pass) + low (the low-pass).
  struct Coefficients {
    /// tan(pi f / rate), and 1 / Q.
    double g;
    double k;
    double input;
    double band;
    double low;

    /// A frequency beyond Nyquist's is taken as just below it.
    static Coefficients of(const EqBand& band, double rate) noexcept;
    bool operator==(const Coefficients&) const = default;
  };

  /// In place, with coefficients that go linearly between the two.
  void process(std::span<float> samples, const Coefficients& from, const Coefficients& to) noexcept;

 private:
  double step(double x, const Coefficients& c, double scale) noexcept;

  double band_state_ = 0;
  double low_state_ = 0;
};

}  // namespace earfield
