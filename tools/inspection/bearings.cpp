#include "tools/inspection/bearings.h"

#include <array>
#include <optional>

#include "engine/space/directions.h"
#include "tools/metrics/spectra.h"

namespace earfield {

namespace {

constexpr int kFramesInTile = 6;
constexpr int kBinsInTile = 4;
constexpr int kMostTiles = 150;
constexpr int kSectors = 24;
/// The share of a tile's power that its strongest component must have: the first, unless the
/// recording is so noisy that few tiles have it.
constexpr std::array kCoherences{0.93, 0.7};
constexpr std::size_t kEnoughMoments = 60;
constexpr double kLeastFit = 0.85;

struct Moment {
  Vec3 direction;
  double fit;
};

/// The phases of a tile's strongest component, or nothing if it does not rule.
std::optional<Eigen::VectorXcd> ruling_phases(Eigen::MatrixXcd tile, double coherence) {
  // Every microphone counts alike, whatever its gain.
  for (auto row : tile.rowwise()) row.normalize();
  Eigen::VectorXcd vector = tile * tile.row(0).adjoint();
  for (int i = 0; i < 3; ++i) vector = (tile * (tile.adjoint() * vector).eval()).normalized();
  if (!((tile.adjoint() * vector).squaredNorm() > coherence * static_cast<double>(tile.rows())))
    return {};
  return vector.unaryExpr([](std::complex<double> z) { return std::polar(1.0, std::arg(z)); });
}

std::vector<Moment> moments_of(const std::vector<Spectra>& spectra, const MicArray& array,
                               double coherence) {
  std::vector<Vec3> directions = sphere_directions(1200);
  if (array.flat()) std::erase_if(directions, [](Vec3 direction) { return direction.z < 0; });
  // Where a wave's phases differ well across the array, but speech is still strong.
  const double low =
      std::clamp(0.15 * kSpeedOfSound / std::max(array.radius(), 0.01), 400.0, 2500.0);
  const int size = array.size();
  std::vector<Moment> moments;
  for (int bin = spectra[0].bin_of(low); bin + kBinsInTile < spectra[0].bin_of(2 * low + 1000);
       bin += kBinsInTile) {
    Eigen::MatrixXcd waves(size, directions.size());
    for (int i = 0; i < waves.size(); ++i)
      array.manifold(i % size, directions[i / size], {(bin + 1.5) * spectra[0].bin_hertz},
                     {waves.data() + i, 1});
    waves =
        waves.unaryExpr([](std::complex<double> z) { return std::polar(1.0, std::arg(z)); }).eval();
    const auto frames = spectra[0].values.cols();
    for (Eigen::Index frame = 0; frame + kFramesInTile <= frames;
         frame += std::max<Eigen::Index>(kFramesInTile, frames / kMostTiles)) {
      Eigen::MatrixXcd tile(size, kBinsInTile * kFramesInTile);
      for (int m = 0; m < size; ++m)
        tile.row(m) = spectra[m].values.block<kBinsInTile, kFramesInTile>(bin, frame).reshaped();
      const auto phases = ruling_phases(tile, coherence);
      if (!phases) continue;
      int best = 0;
      const double fit = (waves.adjoint() * *phases).cwiseAbs2().maxCoeff(&best) / (size * size);
      moments.push_back({directions[best], fit});
    }
  }
  return moments;
}

/// Takes the fullest neighbourhood again and again.
std::vector<Bearings::Peak> peaks_of(std::vector<Moment> moments) {
  const auto total = static_cast<double>(moments.size());
  const auto near = [](Vec3 centre, double degrees) {
    return [=](const Moment& m) { return dot(m.direction, centre) > std::cos(radians(degrees)); };
  };
  const std::vector<Vec3> centres = sphere_directions(600);
  std::vector<Bearings::Peak> peaks;
  while (peaks.size() < 8) {
    const Vec3 centre = std::ranges::max(
        centres, {}, [&](Vec3 c) { return std::ranges::count_if(moments, near(c, 15)); });
    Vec3 sum;
    for (const Moment& moment : moments)
      sum = near(centre, 15)(moment) ? sum + moment.direction : sum;
    if (norm(sum) < std::max(0.05 * total, 3.0)) break;
    peaks.push_back(
        {unit(sum), static_cast<double>(std::erase_if(moments, near(unit(sum), 28))) / total});
  }
  return peaks;
}

}  // namespace

Bearings take_bearings(ConstRows sound, double rate, const MicArray& array) {
  std::vector<Spectra> spectra;
  spectra.reserve(sound.count);
  for (int m = 0; m < sound.count; ++m) spectra.emplace_back(sound.row(m), rate, 0.032);
  std::vector<Moment> moments;
  for (const double coherence : kCoherences) {
    if (moments.size() < kEnoughMoments) moments = moments_of(spectra, array, coherence);
  }
  Bearings bearings{.moments = static_cast<int>(moments.size()),
                    .sectors = std::vector<int>(kSectors)};
  if (moments.empty()) return bearings;
  std::ranges::sort(moments, {}, &Moment::fit);
  bearings.fit = moments[moments.size() / 2].fit;
  bearings.fits_badly = bearings.fit < kLeastFit;
  for (const Moment& moment : moments)
    ++bearings
          .sectors[(std::lround(azimuth_degrees(moment.direction) * kSectors / 360) + kSectors) %
                   kSectors];
  bearings.peaks = peaks_of(moments);
  return bearings;
}

}  // namespace earfield
