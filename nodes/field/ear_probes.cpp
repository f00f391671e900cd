#include "nodes/field/ear_probes.h"

#include "engine/dsp/fade.h"
#include "engine/dsp/row_algebra.h"
#include "engine/dsp/strip_array.h"
#include "engine/space/directions.h"

namespace earfield {
namespace {

constexpr double kProbeRadius = 0.0875;
/// Above this the loudspeakers' HRIRs arrive together, so a probe's phase turns no further.
constexpr double kProbePhaseHertz = 1500;
constexpr double kProbeSmoothingSeconds = 0.02;
constexpr float kMostProbeGain = 2;

/// An ear on a sphere, for a wave whose direction has this cosine to the ear's. Its shadow is the
/// one pole and one zero of Brown and Duda (1998).
std::complex<double> spherical_ear(double cosine, double hertz) {
  const auto kr = [](double f) { return radians(360) * f * kProbeRadius / kSpeedOfSound; };
  const double angle = std::acos(std::clamp(cosine, -1.0, 1.0));
  const double treble = 1.05 + 0.95 * std::cos(angle * 180 / 150);
  const double gain = std::hypot(2, treble * kr(hertz)) / std::hypot(2, kr(hertz));
  // Round a sphere, low sounds take up to half as long again as they would in a straight line.
  return std::polar(gain, 1.3 * kr(std::min(hertz, kProbePhaseHertz)) * cosine);
}

}  // namespace

EarProbes::EarProbes(const FieldModel& model, std::span<const Vec3> loudspeakers,
                     double frames_per_second)
    : forgetting_(forgetting_factor(kProbeSmoothingSeconds * frames_per_second)),
      warm_up_frames_(static_cast<int>(5 * kProbeSmoothingSeconds * frames_per_second)),
      responses_(strips_of(model), StripMatrix(model.table().slots(), kCount)),
      sensitivities_(kCount * model.grid().size(), model.width()),
      shares_(static_cast<int>(loudspeakers.size()), kCount),
      wanted_(kCount, model.width()),
      predicted_(wanted_),
      gains_(wanted_),
      mixed_gains_(wanted_.width()) {
  // They lie on the horizon, and so hear a direction and its mirror image alike.
  const std::vector<Vec3> ears = circle_directions(kCount);
  for (int probe = 0; probe < kCount; ++probe) {
    for (int q = 0; q < model.grid().size(); ++q) {
      for (int band = 0; band < model.count(); ++band) {
        const std::complex<float> h(
            spherical_ear(dot(ears[probe], model.grid().directions[q]), model.hertz(band)));
        responses_[band / kStrip].set(model.slots()[q], probe, band % kStrip, h);
        sensitivities_[probe * model.grid().size() + q][band] = std::norm(h);
      }
    }
    for (int s = 0; s < shares_.count(); ++s)
      shares_[s][probe] = static_cast<float>((1 + dot(ears[probe], loudspeakers[s])) / kCount);
  }
}

void EarProbes::weigh(int strip, int pair, const float* powers, const float* gains,
                      float* sums) noexcept {
  const StripMatrix& responses = responses_[strip];
  for (int slot = 0; slot < responses.rows(); ++slot) {
    const StripArray power = gains[slot] * strip_at(powers + slot * kStrip);
    for (int part = 0; part < 4; ++part, sums += kStrip)
      strip_at(sums) = power * strip_at(responses(slot, 2 * pair) + part * kStrip);
  }
}

void EarProbes::take_predicted(int strip, int pair, const StripMatrix& covariance,
                               const float* level) noexcept {
  for (int i = 0; i < 2; ++i) {
    auto average = strip_at(predicted_[2 * pair + i] + strip * kStrip);
    average = forgetting_ * average + strip_at(level) * strip_at(covariance(i, i));
  }
}

void EarProbes::restore_level(ConstRows map, FieldDecoder& decoder) noexcept {
  const int directions = sensitivities_.count() / kCount;
  scale(wanted_.rows(), forgetting_, wanted_.rows());
  for (int probe = 0; probe < kCount; ++probe) {
    kernels().dot_add(sensitivities_[probe * directions], map.data, directions, wanted_[probe],
                      map.width);
    for (int band = 0; band < map.width; ++band) {
      const float ratio = wanted_[probe][band] / std::max(predicted_[probe][band], 1e-30F);
      gains_[probe][band] = std::sqrt(std::clamp(ratio, 1.0F, kMostProbeGain * kMostProbeGain));
    }
  }
  for (int s = 0; s < shares_.count(); ++s) {
    std::ranges::fill(mixed_gains_, 0.0F);
    kernels().weighted_add(gains_[0], map.width, shares_[s], kCount, mixed_gains_.data(),
                           map.width);
    decoder.scale_filters(s, mixed_gains_.data());
  }
}

}  // namespace earfield
