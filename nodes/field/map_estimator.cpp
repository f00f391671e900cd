#include "nodes/field/map_estimator.h"

#include <bit>

#include "engine/dsp/fade.h"
#include "engine/dsp/row_algebra.h"

namespace earfield {

namespace {

constexpr double kCovarianceSeconds = 0.008;
constexpr double kDirectionSeconds = 0.07;
/// What an estimate starts from: these shares of the band's own map, and of an even one. The rest
/// is the map of all bands. A low band has one bin or two, and would fit itself to a single
/// partial.
constexpr float kOwn = 0.25F;
constexpr float kOwnWhenLow = 0.1F;
constexpr double kLowHertz = 1500;
constexpr float kEven = 0.04F;
/// Where ambience looks just like noise, and would be left out as such, the noise starts from at
/// most this many times its least.
constexpr float kNoiseRoom = 20;
/// The sound has changed if the power has risen or fallen so many times in this share of the bands.
constexpr float kChangeFactor = 1.6F;
constexpr double kChangeShare = 0.15;
/// What a band's power gains beyond so many times that of its map is an onset.
constexpr float kOnsetRise = 4;
/// No direction of a sound map has more, over the power of the components.
constexpr float kWildPower = 1e6F;

}  // namespace

MapEstimator::MapEstimator(std::shared_ptr<const FieldModel> model, Absences absences,
                           Options options)
    : model_(std::move(model)),
      absences_(std::move(absences)),
      options_(options),
      covariance_forgetting_(forgetting_factor(kCovarianceSeconds * options.frames_per_second)),
      components_(model_->components().make_scratch()),
      lanes_(options.lanes, {StripMatrix(model_->size(), model_->size()),
                             SblUpdate(model_->table(), model_->size())}),
      common_(Eigen::ArrayXf::Map(model_->grid().weights.data(), model_->grid().size())),
      votes_(common_),
      favours_(Eigen::ArrayXf::Ones(common_.size())) {
  for (int index = 0; index < strips_of(*model_); ++index) strips_.push_back(make_strip(index));
}

MapEstimator::Strip MapEstimator::make_strip(int index) const {
  const int size = model_->size();
  Strip strip{.index = index,
              .frame_covariance = {size, *model_, index},
              .average = {size, size},
              .hold = {2 * size * size, model_->atoms(), options_.frames_per_second},
              .map = {model_->table().slots(), kStrip},
              .votes = Eigen::ArrayXf::Zero(common_.size())};
  for (int lane = 0, band = strip.first_band(); lane < kStrip && band < model_->count();
       ++lane, ++band) {
    const double hertz = model_->hertz(band);
    strip.voters[lane] = hertz > 700 && hertz < 8000 ? 1 : 0;
    strip.own[lane] = hertz < kLowHertz ? kOwnWhenLow : kOwn;
    // With no iterations, nothing would bring the noise down again.
    if (options_.iterations > 0)
      strip.most_noise[lane] = 1 / std::max(1.0F, model_->likeness_to_noise()[band] /
                                                      (kNoiseRoom * options_.least_noise));
  }
  return strip;
}

void MapEstimator::observe(std::int64_t tick, ConstRows microphones, Workers& workers) noexcept {
  tick_ = tick;
  ++frames_;
  const ConstRows components = model_->components().of(microphones, components_.rows());
  const int flops = 4 * model_->size() * components.size() / strips_of(*model_);
  workers.for_each(strips_of(*model_), flops, [&](int index, int lane) {
    Strip& strip = strips_[index];
    StripMatrix& now = lanes_[lane].observed;
    const Rows average = strip.average.entries();
    strip.frame_covariance.write(components, now);
    scale(average, covariance_forgetting_, average);
    add_scaled(now.entries(), 1 - covariance_forgetting_, average);
    strip.power = SblUpdate::trace(strip.average) / static_cast<float>(model_->size());
  });
}

bool MapEstimator::has_changed() const noexcept {
  Eigen::Index moved = 0;
  for (const Strip& strip : strips_)
    moved +=
        (strip.power.max(strip.mapped_power) > kChangeFactor * strip.power.min(strip.mapped_power))
            .count();
  return static_cast<double>(moved) > kChangeShare * model_->count();
}

void MapEstimator::add_rise(Rows map) const noexcept {
  for (const Strip& strip : strips_) {
    const StripArray rise = (strip.power - kOnsetRise * strip.mapped_power).max(0);
    if (rise.sum() == 0) continue;
    for (int q = 0; q < common_.size(); ++q)
      strip_at(map[q] + strip.first_band()) +=
          std::lerp(common_[q], model_->grid().weights[q], kEven) * rise;
    strip_at(map[map.count - 1] + strip.first_band()) += options_.least_noise * rise;
  }
}

void MapEstimator::recall(Strip& strip, StripMatrix& observed) const noexcept {
  strip.mapped_power = strip.power;
  const StripArray to_unit = strip.power.max(1e-30F).inverse();
  const ConstRows average = strip.average.entries();
  for (int entry = 0; entry < average.count; ++entry)
    strip_at(observed.entries()[entry]) = strip_at(average[entry]) * to_unit;
  strip.hold.observe(observed.entries(), frames_);
}

void MapEstimator::predict(Strip& strip) const noexcept {
  const StripArray own = strip.own;
  for (int q = 0; const int slot : model_->slots()) {
    const float even = model_->grid().weights[q];
    const float common = common_[q++];
    auto power = strip_at(strip.map[slot]);
    power = own * (power - common) + (kEven * even + (1 - kEven) * common);
  }
  strip.noise = strip.noise.min(strip.most_noise) + options_.least_noise;
}

void MapEstimator::iterate(Strip& strip, Lane& lane) const noexcept {
  lane.update.start(strip.index, strip.map.rows());
  for (int left = options_.iterations; left > 0; --left) {
    absences_.add_noise(tick_, strip.index, lane.update.modelled(strip.noise.data()));
    lane.update.step(lane.observed, strip.map.rows(), strip.noise.data(), left == 1);
    strip.noise += options_.least_noise;
  }
}

// Within a band's directions, those that all bands agree on are favoured, by the fourth root of the
// common map. That sharpens a room's peaks, which so few iterations leave broad.
void MapEstimator::write(Strip& strip, Rows map) const noexcept {
  const std::span<const int> slots = model_->slots();
  const int directions = map.count - 1;
  const Rows powers = strip.map.rows();
  const ConstRows gains = model_->orbit_gains(strip.index);
  const int mirror_bits = std::countr_zero(static_cast<unsigned>(model_->table().mirrors()));
  StripArray plain = StripArray::Zero();
  StripArray favoured = StripArray::Zero();
  StripArray all = strip.noise;
  for (int q = 0; q < directions; ++q) {
    const StripArray heard = strip_at(powers[slots[q]]) * strip_at(gains[slots[q] >> mirror_bits]);
    all += strip_at(powers[slots[q]]);
    plain += heard;
    favoured += favours_[q] * heard;
  }
  StripArray to_unit = (plain + strip.noise).max(1e-12F).inverse();
  StripArray restoring = plain / (favoured + 1e-30F);
  // A band whose map has come to no good, as after a wild input, forgets it.
  for (int lane = 0; lane < kStrip; ++lane) {
    if (all[lane] * to_unit[lane] < kWildPower && std::isfinite(restoring[lane])) continue;
    to_unit[lane] = restoring[lane] = strip.noise[lane] = 0;
    for (int slot = 0; slot < powers.count; ++slot) powers[slot][lane] = 0;
  }

  const StripArray level = strip.power;
  const StripArray voters = strip.voters;
  float* out = map.data + strip.first_band();
  for (int q = 0; q < directions; ++q, out += map.width) {
    const StripArray power = strip_at(powers[slots[q]]) * to_unit;
    strip_at(powers[slots[q]]) = power;
    strip.votes[q] = (power * voters).sum();
    strip_at(out) = level * strip.hold.follow(q, favours_[q] * restoring * power);
  }
  strip.noise = (strip.noise * to_unit).max(options_.least_noise);
  strip_at(out) = level * strip.hold.follow(directions, strip.noise);
}

void MapEstimator::count_votes() noexcept {
  votes_.setZero();
  for (const Strip& strip : strips_) votes_ += strip.votes;
  if (const float all = votes_.sum(); all > 1e-6F)
    common_ += (1 - forgetting_factor(kDirectionSeconds * options_.frames_per_second / frames_)) *
               (votes_ / all - common_);
  const auto even = Eigen::ArrayXf::Map(model_->grid().weights.data(), common_.size());
  favours_ = (common_ / even + 1e-6F).sqrt().sqrt();
}

void MapEstimator::estimate(int first, int count, Rows map, Workers& workers) noexcept {
  const std::int64_t flops = (1 + 3 * options_.iterations) * model_->flops_in_strip();
  workers.for_each(count, flops, [&](int item, int lane) {
    Strip& strip = strips_[first + item];
    recall(strip, lanes_[lane].observed);
    predict(strip);
    if (options_.iterations > 0) iterate(strip, lanes_[lane]);
    write(strip, map);
  });
  if (first + count < std::ssize(strips_)) return;
  if (options_.iterations > 0) count_votes();
  frames_ = 0;
}

}  // namespace earfield
