#include "nodes/xtc/plant.h"

namespace earfield {

namespace {

/// Room before a response for the smear of an uncertain path.
constexpr int kLead = 64;
/// The error in metres of a reflection from where the set has no measurements, such as the floor.
constexpr double kGuessedError = 0.05;

int peak_index(std::span<const float> response) {
  const auto magnitude = [](float x) { return std::abs(x); };
  return static_cast<int>(std::ranges::max_element(response, {}, magnitude) - response.begin());
}

/// 0 up to `low`, and 1 from `high`.
double ramp(double x, double low, double high) {
  return std::clamp((x - low) / (high - low), 0.0, 1.0);
}

/// A wall that is out of place moves an image by twice as much, for each bounce off it.
double wall_sensitivity_squared(const Mirror& mirror, Vec3 towards) {
  const auto on_axis = [](int bounces, double cosine) {
    const int near = (bounces + 1) / 2;
    const int far = bounces / 2;
    return 4 * (near * near + far * far) * cosine * cosine;
  };
  return on_axis(mirror.bounces[0], towards.x) + on_axis(mirror.bounces[1], towards.y) +
         on_axis(mirror.bounces[2], towards.z);
}

}  // namespace

PlantModel::PlantModel(Listening listening, std::shared_ptr<const HrirSet> hrirs)
    : listening_(listening),
      hrirs_(std::move(hrirs)),
      scratch_(hrirs_->make_scratch()),
      mirrors_(listening.room ? listening.room->mirrors(listening.order) : std::vector<Mirror>(1)),
      origin_(kLead + peak_index(hrirs_->response(kFront, 1, scratch_).row(0))),
      fft_(static_cast<int>(std::bit_ceil(static_cast<unsigned>(hrirs_->taps() + 2 * kLead)))),
      spectrum_(2 * fft_.width()),
      variance_(fft_.bins() + 1) {}

double PlantModel::trust(const Head& head) const noexcept {
  const Vec3 left = listening_.speakers[0] - head.position;
  const Vec3 right = listening_.speakers[1] - head.position;
  // The ears can be told apart only as far as the loudspeakers differ along the line between them.
  const double apart = std::abs(dot(unit(left) - unit(right), head.orientation * kLeft));
  const double best = norm(unit(left) - unit(right));
  double trust = ramp(apart, 0.15 * best, 0.45 * best + 1e-9) * ramp(best, 0.02, 0.06) *
                 ramp(std::min(norm(left), norm(right)), kNearest, 2 * kNearest);
  if (listening_.room) {
    const auto [x, y, z] = head.position;
    const Vec3 rest = listening_.room->size - head.position;
    trust *= ramp(std::min({x, y, z, rest.x, rest.y, rest.z}), 0, 0.15);
  }
  return trust;
}

void PlantModel::build(const Head& head, Plant& plant) noexcept {
  plant.responses.rows().clear();
  plant.origin = origin_;
  plant.trust = trust(head);
  const double samples_per_metre = hrirs_->rate() / listening_.speed_of_sound;
  // A shift of the head that delays every path alike does no harm.
  const Vec3 ahead = 0.5 * (unit(listening_.speakers[0] - head.position) +
                            unit(listening_.speakers[1] - head.position));

  for (int speaker = 0; speaker < 2; ++speaker) {
    std::ranges::fill(variance_, 0.0F);
    const double direct = std::max(norm(listening_.speakers[speaker] - head.position), kNearest);
    for (const Mirror& mirror : mirrors_) {
      const Vec3 path = mirror.image_of(listening_.speakers[speaker]) - head.position;
      const double length = std::max(norm(path), direct);
      const Tap tap{(length - direct) * samples_per_metre, mirror.gain * direct / length};
      if (2 * tap.delay > plant.responses.width()) continue;
      const Vec3 seen = head.orientation.inverse() * unit(path);
      const double spread = std::hypot(
          listening_.head_error * norm(unit(path) - ahead),
          listening_.wall_error * std::sqrt(wall_sensitivity_squared(mirror, unit(path))),
          &mirror == mirrors_.data() ? 0 : kGuessedError * hrirs_->guessed(seen));
      const ConstRows ears = hrirs_->response(seen, 1, scratch_);
      for (int ear = 0; ear < 2; ++ear) {
        add_path(ears.row(ear), tap, spread * samples_per_metre,
                 plant.responses.row(Plant::row(speaker, ear)), variance_);
      }
    }
    const double step = static_cast<double>(fft_.size()) / plant.responses.width();
    for (int bin = 0; bin < plant.variance.width(); ++bin) {
      const int below = static_cast<int>(bin * step);
      plant.variance[speaker][bin] =
          std::lerp(variance_[below], variance_[below + 1], static_cast<float>(bin * step - below));
    }
  }
}

// With a Gaussian error in its delay, a path's mean is its response through a Gaussian low-pass
// filter, and the power that the filter removes is its variance.
void PlantModel::add_path(std::span<const float> response, Tap tap, double spread,
                          std::span<float> sum, std::span<float> variance) noexcept {
  if (spread == 0) return add_response(response, {kLead + tap.delay, tap.gain}, sum);

  const std::span<float> samples(fft_.samples(), fft_.size());
  std::ranges::fill(samples, 0.0F);
  std::ranges::copy(response, samples.begin() + kLead);
  float* re = spectrum_.data();
  float* im = re + fft_.width();
  fft_.forward(re);
  const auto step = static_cast<float>(radians(360) * spread / fft_.size());
  const auto power = static_cast<float>(tap.gain * tap.gain);
  for (int bin = 0; bin < fft_.bins(); ++bin) {
    const float phase = std::min(step * static_cast<float>(bin), 8.0F);
    const float kept = std::exp(-phase * phase / 2);
    variance[bin] += power * (1 - kept * kept) * (re[bin] * re[bin] + im[bin] * im[bin]);
    re[bin] *= kept;
    im[bin] *= kept;
  }
  fft_.inverse(re);
  add_response(samples, {tap.delay, tap.gain / fft_.size()}, sum);
}

}  // namespace earfield
