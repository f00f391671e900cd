#include "tools/lab/inspection/rivals.h"

#include <fmt/core.h>

namespace earfield {
namespace {

constexpr std::size_t kMostWavefronts = 300;
constexpr double kMedian = 0.5;
constexpr int kMostSwapped = 8;
/// A rival must leave unexplained under this share of what the description does.
constexpr double kFarBetter = 0.4;
/// So little is left by the grid of directions, and by any real array.
constexpr double kNegligible = 0.015;

struct Rival {
  std::string change;
  std::vector<Microphone> microphones;
};

/// In any field of uncorrelated waves, W has the power of the three first-order channels together
/// in AmbiX, half of it in FuMa, and a third in N3D.
std::string other_format(const std::vector<Wavefront>& wavefronts, const MicArray& array) {
  if (array.flat()) return "";
  double pressure = 0;
  double velocity = 0;
  for (const Wavefront& wavefront : wavefronts) {
    pressure += std::norm(wavefront.shape[0]);
    velocity += wavefront.shape.segment(1, 3).squaredNorm();
  }
  if (pressure < 0.39 * velocity) return "as N3D or as A-format, which must be converted to AmbiX";
  const std::string format = pressure < 0.71 * velocity ? "fuma" : "ambix";
  return format == array[0].directivity->label().pattern ? ""
                                                         : fmt::format("as array '{}'", format);
}

std::vector<Rival> rivals_of(const MicArray& array, const std::vector<int>& numbers) {
  std::vector<Rival> rivals;
  std::vector<Microphone> own(array.size());
  for (int m = 0; m < array.size(); ++m) own[m] = array[m];
  if (own[0].directivity && own[0].directivity->kind() == Directivity::Kind::measured) return {};
  for (const double scale : {0.1, 1 / 2.54, 0.5, 2.0, 2.54, 10.0}) {
    // A wide array fits anything somewhere, by spatial aliasing.
    if (scale > 1 && scale * array.radius() > kWideRadius) continue;
    rivals.push_back({fmt::format("at {:.2g} times its size", scale), own});
    for (Microphone& microphone : rivals.back().microphones)
      microphone.position = scale * microphone.position;
  }
  for (int a = 0; a < array.size() && array.size() <= kMostSwapped; ++a) {
    for (int b = a + 1; b < array.size(); ++b) {
      rivals.push_back(
          {fmt::format("with microphones {} and {} swapped", numbers[a], numbers[b]), own});
      std::swap(rivals.back().microphones[a], rivals.back().microphones[b]);
    }
  }
  return rivals;
}

}  // namespace

RivalFindings try_rivals(const std::vector<Wavefront>& wavefronts, const MicArray& array,
                         const std::vector<int>& numbers) {
  if (array.ambisonic()) return {other_format(wavefronts, array)};
  std::vector<Wavefront> some;
  for (std::size_t i = 0; i < wavefronts.size(); i += 1 + wavefronts.size() / kMostWavefronts)
    some.push_back(wavefronts[i]);
  const std::vector<PlaneWaveFit> own = fit_plane_waves(some, array);
  // Crosstalk and leakage are in phase at all microphones, and so fit any array that is small
  // enough. Only a plane array could take them for a wave.
  const bool may_be_smaller = dimensions_of(array) < 3 || share_at(own, kClearest) < kLeastFit;
  RivalFindings findings;
  double least = kFarBetter;
  for (const Rival& rival : rivals_of(array, numbers)) {
    const MicArray tried(rival.microphones);
    const bool smaller = tried.radius() < 0.9 * array.radius();
    if (smaller ? !may_be_smaller : 1 - share_at(own, kMedian) < kNegligible) continue;
    const std::vector<PlaneWaveFit> fits = fit_plane_waves(some, tried);
    if (smaller && !array.directional() && share_at(fits, kClearest) >= share_at(own, kClearest))
      findings.smaller_fits = true;
    // A swap may spare one source of several, and so the clearest sounds.
    for (const double quantile : {kMedian, kClearest}) {
      const double misfit = 1 - share_at(own, quantile);
      const double left = (1 - share_at(fits, quantile)) / misfit;
      if (misfit < kNegligible || left >= least) continue;
      // Of near equals, the first.
      least = 0.8 * left;
      findings.better = rival.change;
    }
  }
  return findings;
}

}  // namespace earfield
