#include "nodes/field/map_estimator.h"

#include "engine/dsp/fade.h"
#include "engine/dsp/float_hygiene.h"
#include "engine/dsp/row_algebra.h"

namespace earfield {

namespace {

constexpr double kCovarianceSeconds = 0.008;
constexpr double kDirectionSeconds = 0.07;
/// What a frame starts from: these shares of the band's own map, and of an even one. The rest is
/// the map of all bands. A low band has one bin or two, and would fit itself to a single partial.
constexpr float kOwn = 0.25F;
constexpr float kOwnWhenLow = 0.1F;
constexpr double kLowHertz = 1500;
constexpr float kEven = 0.04F;
/// Where ambience looks just like noise, and would be left out as such, the noise starts from at
/// most this many times its least.
constexpr float kNoiseRoom = 20;

}  // namespace

MapEstimator::MapEstimator(std::shared_ptr<const FieldModel> model, Absences absences,
                           Options options)
    : model_(std::move(model)),
      absences_(std::move(absences)),
      options_(options),
      covariance_forgetting_(forgetting_factor(kCovarianceSeconds * options.frames_per_second)),
      direction_forgetting_(forgetting_factor(kDirectionSeconds * options.frames_per_second)),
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

void MapEstimator::observe(ConstRows components, Strip& strip,
                           StripMatrix& observed) const noexcept {
  const Rows average = strip.average.entries();
  strip.frame_covariance.write(components, observed);
  scale(average, covariance_forgetting_, average);
  add_scaled(observed.entries(), 1 - covariance_forgetting_, average);

  // The power is tr(average) / K, and C is the average over that.
  strip.power = SblUpdate::trace(strip.average) / static_cast<float>(model_->size());
  const StripArray to_unit = strip.power.max(1e-30F).inverse();
  for (int entry = 0; entry < average.count; ++entry)
    strip_at(observed.entries()[entry]) = strip_at(average[entry]) * to_unit;
  strip.hold.observe(observed.entries());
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

void MapEstimator::iterate(std::int64_t tick, Strip& strip, Lane& lane) const noexcept {
  lane.update.start(strip.index, strip.map.rows());
  for (int left = options_.iterations; left > 0; --left) {
    absences_.add_noise(tick, strip.index, lane.update.modelled(strip.noise.data()));
    lane.update.step(lane.observed, strip.map.rows(), strip.noise.data(), left == 1);
    strip.noise += options_.least_noise;
  }
}

void MapEstimator::normalise(Strip& strip) const noexcept {
  const float* gains = model_->gains().data + strip.first_band();
  StripArray total = strip.noise;
  for (const int slot : model_->slots())
    total += strip_at(strip.map[slot]) * strip_at(std::exchange(gains, gains + model_->width()));
  const StripArray to_unit = total.max(1e-12F).inverse();
  for (const int slot : model_->slots()) strip_at(strip.map[slot]) *= to_unit;
  strip.noise *= to_unit;
  // A map that has come to no good, as after a wild input, is forgotten.
  zero_wild_values(strip.map.rows(), 1e6F);
  zero_wild_values({strip.noise.data(), 1, kStrip}, 1e6F);
  strip.noise = strip.noise.max(options_.least_noise);
}

// Within a band's directions, those that all bands agree on are favoured, by the fourth root of the
// common map. That sharpens a room's peaks, which so few iterations leave broad.
void MapEstimator::write(Strip& strip, Rows map) const noexcept {
  const std::vector<int>& slots = model_->slots();
  const int directions = map.count - 1;
  const int first = strip.first_band();
  StripArray plain = StripArray::Zero();
  StripArray favoured = StripArray::Constant(1e-20F);
  for (int q = 0; q < directions; ++q) {
    const StripArray heard = strip_at(strip.map[slots[q]]) * strip_at(model_->gains()[q] + first);
    plain += heard;
    favoured += favours_[q] * heard;
  }
  const StripArray restoring = plain / favoured;
  for (int q = 0; q < directions; ++q)
    strip_at(map[q] + first) =
        strip.power * strip.hold.follow(q, favours_[q] * restoring * strip_at(strip.map[slots[q]]));
  strip_at(map[directions] + first) = strip.power * strip.hold.follow(directions, strip.noise);
}

void MapEstimator::vote(Strip& strip) const noexcept {
  if (strip.voters.sum() == 0) return;
  for (int q = 0; const int slot : model_->slots())
    strip.votes[q++] = (strip_at(strip.map[slot]) * strip.voters).sum();
}

void MapEstimator::count_votes() noexcept {
  votes_.setZero();
  for (const Strip& strip : strips_) votes_ += strip.votes;
  if (const float all = votes_.sum(); all > 1e-6F)
    common_ += (1 - direction_forgetting_) * (votes_ / all - common_);
  const auto even = Eigen::ArrayXf::Map(model_->grid().weights.data(), common_.size());
  favours_ = (common_ / even + 1e-6F).sqrt().sqrt();
}

void MapEstimator::process(const Tick& tick) noexcept {
  const ConstRows components = model_->components().of(tick.in[0], components_.rows());
  const std::int64_t flops = (1 + 3 * options_.iterations) * model_->flops_in_strip();
  tick.workers.for_each(strips_of(*model_), flops, [&](int index, int lane) {
    Strip& strip = strips_[index];
    observe(components, strip, lanes_[lane].observed);
    predict(strip);
    if (options_.iterations > 0) iterate(tick.index, strip, lanes_[lane]);
    normalise(strip);
    write(strip, tick.out[0]);
    vote(strip);
  });
  if (options_.iterations > 0) count_votes();
}

}  // namespace earfield
