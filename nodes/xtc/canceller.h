#pragma once

#include <complex>
#include <optional>

#include "nodes/xtc/lms.h"

namespace earfield {

/// Designs the four filters that undo a plant. It allocates only when it is made.
class Canceller {
 public:
  enum class Method { least_squares, lms, none };

  struct Options {
    Method method = Method::least_squares;
    double rate = 0;
    int taps = 0;
    /// Samples before the filters' main peak.
    int delay = 0;
    double regularisation = 0;
    double most_gain = 0;
    /// Below this the filters turn into plain stereo.
    double low_hertz = 0;
  };

  explicit Canceller(Options options);

  /// The length of the plants that it takes.
  int size() const { return fft_.size(); }

  /// Sets the level at the ears to what this plant gives in the middle of the range, so that the
  /// filters' gain is about 1 there, and their phase in the bass to that of plain stereo.
  void calibrate(const Plant& plant) noexcept;

  /// Row 2 speaker + input, valid until the next call.
  ConstRows design(const Plant& plant) noexcept;

 private:
  void transform(ConstRows responses, int origin, Rows spectra) noexcept;
  void solve_bin(const Plant& plant, int bin) noexcept;

  Options options_;
  RealFft fft_;
  std::optional<LmsDesign> lms_;
  double level_ = 1;
  double bass_phase_ = 0;
  RowBuffer plant_spectra_;
  RowBuffer filter_spectra_;
  RowBuffer filters_;
  Floats window_;
};

}  // namespace earfield
