#pragma once

#include "engine/dsp/fft.h"
#include "engine/space/measured_directivity.h"
#include "engine/space/mic_array.h"

namespace earfield {

/// Turns an array's impulse responses into a directivity for each microphone. They are cut to 20
/// ms, from a tenth of that before their peak. The common delay and the mean spectrum, which are
/// the loudspeaker's, are taken out.
class ArrayResponses {
 public:
  ArrayResponses(MicArray array, double rate);

  /// Whether it holds as much as it may.
  bool full() const;
  bool empty() const { return directions_.empty(); }
  /// A row for each microphone, and none or one further delay in samples for each.
  void add(Vec3 direction, ConstRows responses, std::span<const double> delays = {});

  /// `source` is what an array's table calls them.
  std::vector<std::shared_ptr<const Directivity>> directivities(const std::string& source) &&;

 private:
  MicArray array_;
  double rate_;
  RealFft fft_;
  std::vector<Vec3> directions_;
  std::vector<std::vector<MeasuredDirectivity::Spectrum>> by_microphone_;
  std::vector<double> power_;
};

/// The sample of a response's greatest magnitude, to a fraction, and that magnitude.
struct ResponsePeak {
  explicit ResponsePeak(std::span<const float> response);
  double sample;
  double size;
};

}  // namespace earfield
