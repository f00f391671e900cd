#include "tools/lab/inspection/bearings.h"

#include <map>

#include "engine/space/directions.h"
#include "tools/lab/inspection/rivals.h"

namespace earfield {

namespace {

constexpr int kSectors = 24;
/// Fewer, spread wide, fit any sound from some direction.
constexpr int kFewestWhenWide = 16;
/// Of about 125 Hz. One held note spills into two or three.
constexpr double kFewestBands = 7;
constexpr double kLeastAgreement = 0.4;

/// Takes the fullest neighbourhood again and again.
std::vector<Bearings::Peak> peaks_of(std::vector<PlaneWaveFit> moments) {
  const auto total = static_cast<double>(moments.size());
  const auto near = [](Vec3 centre, double degrees) {
    return [=](const PlaneWaveFit& m) {
      return dot(m.direction, centre) > std::cos(radians(degrees));
    };
  };
  const std::vector<Vec3> centres = sphere_directions(600);
  std::vector<Bearings::Peak> peaks;
  while (peaks.size() < 8) {
    const Vec3 centre = std::ranges::max(
        centres, {}, [&](Vec3 c) { return std::ranges::count_if(moments, near(c, 15)); });
    Vec3 sum;
    for (const PlaneWaveFit& moment : moments)
      sum = near(centre, 15)(moment) ? sum + moment.direction : sum;
    if (norm(sum) < std::max(0.05 * total, 3.0)) break;
    peaks.push_back(
        {unit(sum), static_cast<double>(std::erase_if(moments, near(unit(sum), 28))) / total});
  }
  return peaks;
}

/// How many bands would hold them as unevenly if each held as many: the inverse Simpson index.
double bands_of(const std::vector<Wavefront>& wavefronts) {
  std::map<double, double> shares;
  for (const Wavefront& wavefront : wavefronts)
    shares[wavefront.hertz] += 1.0 / static_cast<double>(wavefronts.size());
  double sum = 0;
  for (const auto& [hertz, share] : shares) sum += share * share;
  return 1 / sum;
}

Bearings::Verdict verdict_on(const Bearings& bearings, bool smaller_fits, const MicArray& array) {
  using enum Bearings::Verdict;
  if (!bearings.better.empty()) return misfits;
  const bool wide = array.radius() > kWideRadius;
  if (bearings.fit < kLeastFit) return wide ? too_wide : misfits;
  if (smaller_fits) return oversized;
  if (wide && array.size() < kFewestWhenWide) return too_wide;
  double agreed = 0;
  for (const Bearings::Peak& peak : bearings.peaks) agreed += peak.share;
  return agreed < kLeastAgreement ? scattered : fits;
}

}  // namespace

Bearings take_bearings(ConstRows sound, double rate, const MicArray& array,
                       const std::vector<int>& numbers) {
  const std::vector<Wavefront> wavefronts = find_wavefronts(sound, rate, array);
  std::vector<PlaneWaveFit> moments = fit_plane_waves(wavefronts, array);
  Bearings bearings{.moments = static_cast<int>(moments.size()),
                    .fit = share_at(moments, kClearest),
                    .dimensions = dimensions_of(array),
                    .sectors = std::vector<int>(kSectors)};
  if (moments.empty()) return bearings;
  const RivalFindings rivals = try_rivals(wavefronts, array, numbers);
  bearings.better = rivals.better;
  std::ranges::sort(moments, std::greater(), &PlaneWaveFit::share);
  moments.resize((moments.size() + 1) / 2);
  for (const PlaneWaveFit& moment : moments)
    ++bearings
          .sectors[(std::lround(azimuth_degrees(moment.direction) * kSectors / 360) + kSectors) %
                   kSectors];
  bearings.peaks = peaks_of(moments);
  bearings.verdict = verdict_on(bearings, rivals.smaller_fits, array);
  if (bearings.verdict == Bearings::Verdict::misfits && bands_of(wavefronts) < kFewestBands) {
    bearings.verdict = Bearings::Verdict::tonal;
    bearings.better.clear();
  }
  return bearings;
}

}  // namespace earfield
