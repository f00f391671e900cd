#include "engine/io/array_responses.h"

namespace earfield {

ResponsePeak::ResponsePeak(std::span<const float> response) {
  const auto peak = std::ranges::max_element(response, {}, [](float x) { return std::abs(x); });
  sample = static_cast<double>(peak - response.begin());
  size = std::abs(*peak);
  if (size == 0 || peak == response.begin() || peak + 1 == response.end()) return;
  // A band-limited pulse lies between its two largest samples, nearer to the larger.
  const double before = std::max(0.0F, peak[-1] / *peak);
  const double after = std::max(0.0F, peak[1] / *peak);
  sample += (after - before) / (1 + after + before);
}

ArrayResponses::ArrayResponses(MicArray array, double rate)
    : array_(std::move(array)),
      rate_(rate),
      fft_(nearest_fft_size(0.02 * rate)),
      by_microphone_(array_.size()),
      power_(fft_.bins()) {}

bool ArrayResponses::full() const {
  constexpr double kMostValues = 5e7;
  return static_cast<double>(directions_.size()) * array_.size() * fft_.bins() > kMostValues;
}

// Each spectrum is kept less the delays of a wave in free air that peaks at the centre.
void ArrayResponses::add(Vec3 direction, ConstRows responses, std::span<const double> delays) {
  const auto lead = [&](int m) {
    return array_.lead(m, direction) * rate_ + (delays.empty() ? 0 : delays[m]);
  };
  double centre = 0;
  double weights = 1e-30;
  const double loudest = peak_of(responses) + 1e-30;
  for (int m = 0; m < array_.size(); ++m) {
    const ResponsePeak peak(responses.row(m));
    // The microphones that face the source hear it as they would in free air.
    const double weight = std::pow(peak.size / loudest, 8);
    centre += weight * (peak.sample + lead(m));
    weights += weight;
  }
  centre /= weights;

  directions_.push_back(direction);
  Floats spectrum(2 * fft_.width());
  for (int m = 0; m < array_.size(); ++m) {
    const double arrival = centre - lead(m);
    const int start = static_cast<int>(arrival) - fft_.size() / 10;
    for (int n = 0; n < fft_.size(); ++n)
      fft_.samples()[n] =
          start + n >= 0 && start + n < responses.width ? responses[m][start + n] : 0;
    fft_.forward(spectrum.data());
    const std::complex<double> step =
        std::polar(1.0, radians(360) * (arrival - start) / fft_.size());
    std::complex<double> advance = 1;
    MeasuredDirectivity::Spectrum& kept = by_microphone_[m].emplace_back(fft_.bins());
    for (int bin = 0; bin < fft_.bins(); ++bin, advance *= step) {
      kept[bin] =
          std::complex(spectrum[bin], spectrum[fft_.width() + bin]) * std::complex<float>(advance);
      power_[bin] += std::norm(kept[bin]);
    }
  }
}

std::vector<std::shared_ptr<const Directivity>> ArrayResponses::directivities(
    const std::string& source) && {
  const double count = static_cast<double>(directions_.size()) * array_.size();
  const double least = 1e-6 * std::ranges::max(power_);
  Floats gains(fft_.bins());
  for (int bin = 0; bin < fft_.bins(); ++bin)
    gains[bin] = static_cast<float>(std::sqrt(count / std::max(power_[bin], least)));
  std::vector<std::shared_ptr<const Directivity>> patterns;
  for (auto& spectra : by_microphone_) {
    for (MeasuredDirectivity::Spectrum& spectrum : spectra)
      std::ranges::transform(spectrum, gains, spectrum.begin(), std::multiplies());
    patterns.push_back(std::make_shared<MeasuredDirectivity>(
        Directivity::Label{source}, directions_, std::move(spectra), rate_ / fft_.size()));
  }
  return patterns;
}

}  // namespace earfield
