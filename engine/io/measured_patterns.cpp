#include <numeric>

#include "engine/dsp/fft.h"
#include "engine/io/pattern_file.h"
#include "engine/io/sound_file.h"
#include "engine/io/table.h"
#include "engine/text/text_file.h"

namespace earfield {

namespace {

/// Responses are cut to 20 ms, from a tenth of that before their peak.
constexpr int kRate = 48000;
constexpr int kLength = 960;
constexpr int kBins = kLength / 2 + 1;
constexpr double kMostValues = 5e7;

using Spectrum = std::vector<std::complex<float>>;

class MeasuredPattern final : public Directivity {
 public:
  MeasuredPattern(Label label, std::vector<Vec3> directions, std::vector<Spectrum> spectra)
      : Directivity(std::move(label)),
        directions_(std::move(directions)),
        spectra_(std::move(spectra)) {}

  /// The three nearest measurements, weighted by their inverse squared distances.
  void apply(Vec3 direction, Vec3 /*axis*/, Frequencies hertz,
             std::span<std::complex<double>> spectrum) const override {
    std::array<std::pair<double, std::size_t>, 3> nearest{};
    for (std::size_t d = 0; d < directions_.size(); ++d) {
      const double closeness =
          1 / (dot(direction - directions_[d], direction - directions_[d]) + 1e-9);
      auto& least = *std::ranges::min_element(nearest);
      if (closeness > least.first) least = {closeness, d};
    }
    const double total = nearest[0].first + nearest[1].first + nearest[2].first;
    for (std::size_t i = 0; i < spectrum.size(); ++i) {
      const double place = std::min(hertz[i] * kLength / kRate, kBins - 1.0);
      const int bin = std::min(static_cast<int>(place), kBins - 2);
      std::complex<double> sum;
      for (const auto& [weight, d] : nearest) {
        const std::complex<double> below = spectra_[d][bin];
        sum += weight / total *
               (below + (place - bin) * (std::complex<double>(spectra_[d][bin + 1]) - below));
      }
      spectrum[i] *= sum;
    }
  }

 private:
  std::vector<Vec3> directions_;
  std::vector<Spectrum> spectra_;
};

/// Each microphone's spectrum, less the delays of a wave in free air that peaks at the centre.
std::vector<Spectrum> relative_spectra(const RowBuffer& responses, const MicArray& array,
                                       Vec3 direction) {
  double centre = 0;
  double weights = 1e-30;
  const double loudest = peak_of(responses.rows());
  for (int m = 0; m < array.size(); ++m) {
    const float* peak =
        std::max_element(responses[m], responses[m] + responses.width(),
                         [](float a, float b) { return std::abs(a) < std::abs(b); });
    // The microphones that face the source hear it as they would in free air.
    const double weight = std::pow(*peak / loudest, 8);
    centre +=
        weight * (static_cast<double>(peak - responses[m]) + array.lead(m, direction) * kRate);
    weights += weight;
  }
  centre /= weights;

  RealFft fft(kLength);
  Floats spectrum(2 * fft.width());
  const int start = static_cast<int>(centre) - kLength / 10;
  std::vector<Spectrum> spectra(array.size(), Spectrum(kBins));
  for (int m = 0; m < array.size(); ++m) {
    for (int n = 0; n < kLength; ++n)
      fft.samples()[n] =
          start + n >= 0 && start + n < responses.width() ? responses[m][start + n] : 0;
    fft.forward(spectrum.data());
    const double slope =
        radians(360) * (centre - start - array.lead(m, direction) * kRate) / kLength;
    for (int bin = 0; bin < kBins; ++bin)
      spectra[m][bin] = std::complex(spectrum[bin], spectrum[fft.width() + bin]) *
                        std::complex<float>(std::polar(1.0, slope * bin));
  }
  return spectra;
}

Table open_table(const std::filesystem::path& path, const Warn& warn) {
  Table table(path, {{"azimuth", Measure::angle}, {"elevation", Measure::angle}, {"file"}}, warn);
  table.require({"azimuth", "file"});
  return table;
}

}  // namespace

std::vector<std::filesystem::path> measured_files(const std::filesystem::path& path) {
  std::vector<std::filesystem::path> files;
  for (Table table = open_table(path, ignore_warning); table.next();)
    files.push_back(path.parent_path() / table.text("file"));
  return files;
}

bool lists_measurements(const std::filesystem::path& path) {
  return lower_case(read_text(path, 64)).find("azimuth") != std::string::npos;
}

std::vector<std::shared_ptr<const Directivity>> read_measurements(const std::filesystem::path& path,
                                                                  const MicArray& microphones,
                                                                  const Warn& warn) {
  Table table = open_table(path, warn);
  std::vector<Vec3> directions;
  std::vector<std::vector<Spectrum>> by_microphone(microphones.size());
  std::vector<double> power(kBins);
  while (table.next()) {
    if (static_cast<double>(directions.size()) * microphones.size() * kBins > kMostValues)
      table.refuse("there are too many measurements; thin them out");
    RowBuffer responses = read_responses(path.parent_path() / table.text("file"), kRate);
    if (responses.count() != microphones.size())
      table.refuse(fmt::format("the file has {}, and the array {}",
                               counted(responses.count(), "channel"),
                               counted(microphones.size(), "microphone")));
    directions.push_back(direction(table.number("azimuth"), table.number("elevation")));
    const std::vector<Spectrum> spectra =
        relative_spectra(responses, microphones, directions.back());
    for (int m = 0; m < microphones.size(); ++m) {
      by_microphone[m].push_back(spectra[m]);
      for (int bin = 0; bin < kBins; ++bin) power[bin] += std::norm(spectra[m][bin]);
    }
  }
  if (directions.empty()) table.refuse("the table has no rows");

  const double count = static_cast<double>(directions.size()) * microphones.size();
  const double least = 1e-6 * std::ranges::max(power);
  std::vector<std::shared_ptr<const Directivity>> patterns;
  for (std::vector<Spectrum>& spectra : by_microphone) {
    for (Spectrum& spectrum : spectra) {
      for (int bin = 0; bin < kBins; ++bin)
        spectrum[bin] *= static_cast<float>(std::sqrt(count / std::max(power[bin], least)));
    }
    patterns.push_back(std::make_shared<MeasuredPattern>(
        Directivity::Label{absolute(path).string()}, directions, std::move(spectra)));
  }
  return patterns;
}

}  // namespace earfield
