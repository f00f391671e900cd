#include "hrtf/tabulate.h"

#include <complex>

#include "engine/dsp/fade.h"
#include "engine/dsp/fft.h"
#include "engine/space/directions.h"

namespace earfield {
namespace {

constexpr double kAlignedHertz = 1650;
/// Before a frontal onset: room for the nearer ear's lead, and for ringing.
constexpr double kTableLeadSeconds = 0.001;
/// A table has the fewest of these steps that leave out no more than a share of the energy.
constexpr int kTapStep = 128;
constexpr int kMostTaps = 8 * kTapStep;
constexpr double kLostShare = 1e-3;

std::vector<Vec3> table_directions() {
  std::vector<DirectionRing> rings{{0, 72}};
  for (const auto& [elevation, count] :
       {DirectionRing{10, 48}, {20, 36}, {30, 30}, {45, 24}, {60, 16}, {75, 8}, {90, 1}})
    rings.insert(rings.end(), {{elevation, count}, {-elevation, count}});
  return ring_directions(rings);
}

/// Brings all of a response `common` samples forward, and `own` more by degrees from `first_bin` to
/// twice that.
void advance(std::span<const float> response, double common, double own, double first_bin,
             RealFft& fft, std::span<float> out) {
  Floats spectrum(2 * fft.width());
  std::fill(std::ranges::copy(response, fft.samples()).out, fft.samples() + fft.size(), 0.0F);
  fft.forward(spectrum.data());
  for (int bin = 0; bin < fft.bins(); ++bin) {
    const double share = first_bin > 0 ? std::clamp(bin / first_bin - 1, 0.0, 1.0) : 1;
    const double turns = (common + share * own) * bin / fft.size();
    const auto value = std::complex<double>(spectrum[bin], spectrum[fft.width() + bin]) *
                       std::polar(1.0 / fft.size(), radians(360) * turns);
    spectrum[bin] = static_cast<float>(value.real());
    spectrum[fft.width() + bin] = static_cast<float>(value.imag());
  }
  fft.inverse(spectrum.data());
  std::copy_n(fft.samples(), out.size(), out.begin());
}

/// `spare` is what the greatest shift pushes off the end.
RowBuffer cut_short(ConstRows responses, int spare) {
  const double energy = mean_square(responses) * responses.size();
  const auto energy_from = [&](int tap) {
    double sum = 0;
    for (int row = 0; row < responses.count; ++row)
      sum += mean_square(responses.row(row).subspan(tap)) * (responses.width - tap);
    return sum;
  };
  int taps = 2 * kTapStep;
  while (taps < kMostTaps && energy_from(taps - spare) > kLostShare * energy) taps += kTapStep;
  RowBuffer kept(responses.count, taps);
  const Floats fade = cosine_fade(kTapStep / 4);
  for (int row = 0; row < kept.count(); ++row) {
    float* const end = std::copy_n(responses[row], taps - spare, kept[row]);
    for (int n = 0; n < std::ssize(fade); ++n) end[-1 - n] *= fade[n];
  }
  return kept;
}

}  // namespace

HrirTable table_of(const HrirSet& set, HrirUse use) {
  HrirTable table{.rate = set.rate(), .directions = table_directions()};
  table.faces = SphereMesh::triangulate(table.directions);
  RealFft fft(static_cast<int>(std::bit_ceil<unsigned>(2 * std::max(set.taps(), kMostTaps))));
  RowBuffer responses(2 * static_cast<int>(table.directions.size()), kMostTaps);
  HrirSet::Scratch scratch = set.make_scratch();
  const double frontal = (set.arrival(kFront, 0) + set.arrival(kFront, 1)) / 2;
  const double lead = kTableLeadSeconds * set.rate();
  const double common = set.frontal_onset() - lead;
  const bool apart = use == HrirUse::sources;
  for (int row = 0; row < responses.count(); ++row) {
    const Vec3 direction = table.directions[row / 2];
    const double own =
        std::clamp(set.arrival(direction, row % 2) - frontal, -2 * lead / 3, 2 * lead);
    advance(set.response(direction, 1, scratch).row(row % 2), common, own,
            apart ? 0 : kAlignedHertz * fft.size() / set.rate(), fft, responses.row(row));
    table.shifts.push_back(apart ? own : 0);
  }
  table.responses = cut_short(
      responses.rows(), static_cast<int>(std::ceil(std::max(0.0, std::ranges::max(table.shifts)))));
  return table;
}

}  // namespace earfield
