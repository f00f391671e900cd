#include "tools/lab/ablation/spectrogram_picture.h"

#include <array>
#include <cmath>
#include <numbers>

#include <png.h>

#include "engine/dsp/fft.h"
#include "tools/lab/ablation/statistics.h"

namespace earfield {
namespace {

constexpr double kPictureWindowSeconds = 0.032;
constexpr int kPictureShades = 64;
/// Of a bin, over that of white noise with the sound's power.
constexpr double kBrightestDecibels = 25;
constexpr double kPictureRangeDecibels = 70;

/// From black through purple and orange to pale yellow, ever lighter.
std::vector<std::uint8_t> picture_palette() {
  constexpr std::array<std::array<double, 3>, 5> kStops{
      {{0, 0, 4}, {80, 18, 120}, {185, 55, 110}, {250, 140, 70}, {252, 250, 190}}};
  std::vector<std::uint8_t> palette;
  for (int shade = 0; shade < kPictureShades; ++shade) {
    const double along = 3.999 * shade / (kPictureShades - 1);
    const auto stop = static_cast<std::size_t>(along);
    for (int part = 0; part < 3; ++part)
      palette.push_back(static_cast<std::uint8_t>(
          std::lerp(kStops[stop][part], kStops[stop + 1][part], along - std::floor(along))));
  }
  return palette;
}

std::string png_of(const std::vector<std::uint8_t>& shades) {
  const std::vector<std::uint8_t> palette = picture_palette();
  png_image image{.version = PNG_IMAGE_VERSION,
                  .width = SpectrogramPicture::kWidth,
                  .height = SpectrogramPicture::kHeight,
                  .format = PNG_FORMAT_RGB_COLORMAP,
                  .colormap_entries = kPictureShades};
  std::string bytes(2 * shades.size(), '\0');
  png_alloc_size_t size = bytes.size();
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, shades.data(), 0, palette.data()) ==
      0)
    throw std::runtime_error(image.message);
  return bytes.substr(0, size);
}

/// Of each bin under a Hann window round `middle`, scaled so that white noise has its own power.
std::vector<double> bin_powers(ConstRows sound, int middle, RealFft& fft) {
  std::vector<double> powers(fft.bins());
  Floats spectrum(2 * fft.width());
  for (int c = 0; c < sound.count; ++c) {
    for (int n = 0, at = middle - fft.size() / 2; n < fft.size(); ++n, ++at) {
      const auto window =
          static_cast<float>(std::pow(std::sin(std::numbers::pi * n / fft.size()), 2));
      fft.samples()[n] = at >= 0 && at < sound.width ? window * sound[c][at] : 0;
    }
    fft.forward(spectrum.data());
    for (int bin = 0; bin < fft.bins(); ++bin)
      powers[bin] += std::pow(std::hypot(spectrum[bin], spectrum[fft.width() + bin]), 2) /
                     (0.375 * fft.size() * sound.count);
  }
  return powers;
}

}  // namespace

SpectrogramPicture::SpectrogramPicture(const Sound& sound)
    : seconds(static_cast<double>(sound.samples.width()) / sound.rate),
      highest_hertz(std::min(20000, sound.rate / 2)) {
  const ConstRows samples = sound.samples.rows();
  RealFft fft(nearest_fft_size(kPictureWindowSeconds * sound.rate));
  const auto bin_at = [&](int row) {
    const double hertz = kLowestHertz * std::pow(highest_hertz / kLowestHertz, 1.0 * row / kHeight);
    return static_cast<int>(std::lround(hertz * fft.size() / sound.rate));
  };
  const double level = mean_square(samples) + 1e-30;
  std::vector<std::uint8_t> shades(kWidth * kHeight);
  for (int x = 0; x < kWidth; ++x) {
    const auto powers =
        bin_powers(samples, static_cast<int>((x + 0.5) / kWidth * samples.width), fft);
    for (int row = 0; row < kHeight; ++row) {
      const auto bins =
          std::span(powers).subspan(bin_at(row), std::max(1, bin_at(row + 1) - bin_at(row)));
      const double decibels = 10 * std::log10(mean_of(bins) / level + 1e-30);
      const double share =
          std::clamp(1 + (decibels - kBrightestDecibels) / kPictureRangeDecibels, 0.0, 1.0);
      shades[(kHeight - 1 - row) * kWidth + x] =
          static_cast<std::uint8_t>(share * (kPictureShades - 1));
    }
  }
  png = png_of(shades);
}

std::string SpectrogramPicture::svg(const std::string& source) const {
  constexpr int kMargin = 40;
  std::string text = fmt::format(
      R"(<svg viewBox="0 0 {0} {1}" role="img" aria-label="Spectrogram" font-size="11" fill="currentColor">)"
      R"(<image x="{2}" width="{3}" height="{4}" href="{5}"/><text x="{2}" y="{6}">0</text>)"
      R"(<text x="{0}" y="{6}" text-anchor="end">{7:.3g} s</text>)",
      kMargin + kWidth, kHeight + 16, kMargin, kWidth, kHeight, source, kHeight + 13, seconds);
  for (const auto& [hertz, label] : {std::pair(100, "100 Hz"), {1000, "1 kHz"}, {5000, "5 kHz"}}) {
    const double share = std::log(hertz / kLowestHertz) / std::log(highest_hertz / kLowestHertz);
    if (share < 0.97)
      text += fmt::format(R"(<text x="{}" y="{:.0f}" text-anchor="end">{}</text>)", kMargin - 2,
                          kHeight * (1 - share) + 4, label);
  }
  return text + "</svg>";
}

}  // namespace earfield
