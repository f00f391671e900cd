#include "tools/lab/metrics/stoi.h"

#include <numbers>

#include <Eigen/Core>

#include "engine/dsp/fft.h"
#include "engine/dsp/resample.h"
#include "engine/text/units.h"

namespace earfield {
namespace {

constexpr double kStoiRate = 10000;
constexpr int kStoiFrame = 256;
constexpr int kStoiHop = kStoiFrame / 2;
constexpr int kStoiBands = 15;
constexpr double kLowestCentreHertz = 150;
/// N, in frames; beta; and how far below the loudest a frame is silent.
constexpr int kSegment = 30;
constexpr double kLeastSdrDecibels = -15;
constexpr double kSpeechRangeDecibels = 40;

Eigen::ArrayXf windowed(const Floats& signal, int start) {
  static const Eigen::ArrayXf hann = Eigen::ArrayXf::LinSpaced(kStoiFrame + 2, 0, std::numbers::pi)
                                         .sin()
                                         .square()
                                         .segment(1, kStoiFrame);
  return hann * Eigen::ArrayXf::Map(&signal[start], kStoiFrame);
}

/// Eq. 3 to 5: the correlation of x with y, once y is scaled to x and clipped.
double intermediate_measure(const Eigen::ArrayXd& x, const Eigen::ArrayXd& y) {
  const auto standard = [](const Eigen::ArrayXd& values) -> Eigen::VectorXd {
    return (values - values.mean()).matrix().normalized();
  };
  const double alpha = x.matrix().norm() / (y.matrix().norm() + 1e-30);
  return standard(x).dot(standard((alpha * y).min((1 + amplitude_of(-kLeastSdrDecibels)) * x)));
}

}  // namespace

Stoi::Stoi(std::span<const float> clean, double rate) : rate_(rate) {
  const Floats signal = resample(clean, rate, kStoiRate);
  std::vector<double> energies;
  for (int start = 0; start + kStoiFrame <= std::ssize(signal); start += kStoiHop)
    energies.push_back(windowed(signal, start).square().sum());
  const double least =
      energies.empty() ? 0 : power_of(-kSpeechRangeDecibels) * std::ranges::max(energies);
  for (int frame = 0; frame < std::ssize(energies); ++frame) {
    if (energies[frame] > least) spoken_.push_back(frame * kStoiHop);
  }
  clean_ = envelopes(signal);
}

RowBuffer Stoi::envelopes(const Floats& signal) const {
  const int frames = static_cast<int>(spoken_.size());
  Floats speech((frames + 1) * kStoiHop);
  for (int frame = 0; frame < frames; ++frame)
    Eigen::ArrayXf::Map(&speech[frame * kStoiHop], kStoiFrame) += windowed(signal, spoken_[frame]);

  RealFft fft(2 * kStoiFrame);
  const auto edge = [&](int band) {
    return std::lround(kLowestCentreHertz * std::exp2((band - 0.5) / 3) * fft.size() / kStoiRate);
  };
  Floats spectrum(2 * fft.width());
  RowBuffer bands(kStoiBands, frames);
  for (int frame = 0; frame < frames; ++frame) {
    Eigen::ArrayXf::Map(fft.samples(), fft.size()) << windowed(speech, frame * kStoiHop),
        Eigen::ArrayXf::Zero(kStoiFrame);
    fft.forward(spectrum.data());
    const auto parts = Eigen::MatrixXf::Map(spectrum.data(), fft.width(), 2);
    for (int band = 0; band < kStoiBands; ++band)
      bands[band][frame] = parts.middleRows(edge(band), edge(band + 1) - edge(band)).norm();
  }
  return bands;
}

double Stoi::of(std::span<const float> sound) const {
  const int segments = clean_.width() - kSegment + 1;
  if (segments < 1) return NAN;
  const RowBuffer heard = envelopes(resample(sound, rate_, kStoiRate));
  double sum = 0;
  for (int band = 0; band < kStoiBands; ++band) {
    for (int first = 0; first < segments; ++first)
      sum +=
          intermediate_measure(Eigen::ArrayXf::Map(clean_[band] + first, kSegment).cast<double>(),
                               Eigen::ArrayXf::Map(heard[band] + first, kSegment).cast<double>());
  }
  return sum / kStoiBands / segments;
}

}  // namespace earfield
