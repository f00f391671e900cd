#include "nodes/field/map_estimator.h"

#include <Eigen/Core>

#include "engine/dsp/fade.h"
#include "engine/dsp/float_hygiene.h"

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
      covariance_memory_(memory_of(kCovarianceSeconds * options.frames_per_second)),
      direction_memory_(memory_of(kDirectionSeconds * options.frames_per_second)),
      components_(2 * model_->components(), padded(model_->bins())),
      frame_covariance_(model_->components(), *model_),
      average_(model_->components() * model_->components(), model_->width()),
      power_(model_->width()),
      ones_(model_->width(), 1),
      voters_(model_->width()),
      own_(model_->width(), kOwn),
      most_noise_(model_->width()),
      map_(model_->atoms(), model_->width()),
      common_(model_->grid().weights),
      votes_(common_.size()),
      hold_(average_.count(), model_->atoms(), model_->width(), options.frames_per_second),
      observed_(model_->components(), model_->components(), model_->width()),
      inverse_(observed_),
      half_(observed_),
      whole_(observed_),
      modelled_(average_),
      above_(average_),
      below_(average_),
      sums_(2, model_->width()) {
  for (int band = 0; band < model_->count(); ++band) {
    voters_[band] = model_->hertz(band) > 700 && model_->hertz(band) < 8000 ? 1 : 0;
    if (model_->hertz(band) < kLowHertz) own_[band] = kOwnWhenLow;
    // With no iterations, nothing would bring the noise down again.
    if (options.iterations > 0)
      most_noise_[band] = 1 / std::max(1.0F, model_->likeness_to_noise()[band] /
                                                 (kNoiseRoom * options.least_noise));
  }
}

void MapEstimator::observe(ConstRows microphones) noexcept {
  const int n = model_->width();
  const Rows now = frame_covariance_.of(model_->reduce(microphones, components_.rows()));
  const float fresh = 1 - covariance_memory_;
  kernels().scale(average_[0], covariance_memory_, average_[0], now.size());
  kernels().weighted_add(now.data, 0, &fresh, 1, average_[0], now.size());

  const float share = 1.0F / static_cast<float>(model_->components());
  std::ranges::fill(power_, 0.0F);
  for (int j = 0; j < model_->components(); ++j)
    kernels().weighted_add(average_[j * j], 0, &share, 1, power_.data(), n);
  for (int band = 0; band < n; ++band) sums_[0][band] = 1 / std::max(power_[band], 1e-30F);
  now.clear();
  kernels().weighted_blocks_add(average_[0], sums_[0], 1, now.count, now.data, n);
  observed_.unpack(now);
  hold_.observe(now);
}

void MapEstimator::predict() noexcept {
  const int n = model_->width();
  const std::vector<float>& even = model_->grid().weights;
  const auto own = Eigen::ArrayXf::Map(own_.data(), n);
  for (std::size_t q = 0; q < even.size(); ++q) {
    auto row = Eigen::ArrayXf::Map(map_[static_cast<int>(q)], n);
    row = own * (row - common_[q]) + (kEven * even[q] + (1 - kEven) * common_[q]);
  }
  auto noise = Eigen::ArrayXf::Map(map_[model_->atoms() - 1], n);
  noise = noise.min(Eigen::ArrayXf::Map(most_noise_.data(), n)) + options_.least_noise;
}

// Each power is multiplied by tr(F R^-1 C R^-1) / tr(F R^-1), where C is the observed covariance,
// R the modelled one, and F the part of R that is this atom's.
void MapEstimator::iterate(bool last) noexcept {
  const int n = model_->width();
  inverse_.unpack(modelled_.rows());
  inverse_.invert();
  half_.multiply(inverse_, observed_);
  whole_.multiply(half_, inverse_);
  whole_.pack_for_trace(above_.rows());
  inverse_.pack_for_trace(below_.rows());
  modelled_.rows().clear();
  // A few atoms at a time, which are still in the cache when they are summed.
  for (int first = 0; first < model_->atoms(); first += 4) {
    const int end = std::min(first + 4, model_->atoms());
    for (int atom = first; atom < end; ++atom) {
      kernels().twin_dot(model_->covariance(atom), above_[0], below_[0], above_.count(), sums_[0],
                         n);
      kernels().reweigh(sums_[0], sums_[1], map_[atom], n);
    }
    if (end == model_->atoms())
      kernels().weighted_add(ones_.data(), 0, &options_.least_noise, 1, map_[end - 1], n);
    if (!last)
      kernels().weighted_blocks_add(model_->covariance(first), map_[first], end - first,
                                    modelled_.count(), modelled_[0], n);
  }
}

void MapEstimator::normalise() noexcept {
  const int n = model_->width();
  sums_.rows().clear();
  kernels().dot_add(map_[0], model_->gains().data, model_->atoms(), sums_[0], n);
  for (int band = 0; band < n; ++band) sums_[0][band] = 1 / std::max(sums_[0][band], 1e-12F);
  for (int atom = 0; atom < model_->atoms(); ++atom)
    kernels().multiply(map_[atom], sums_[0], map_[atom], n);
  // A map that has come to no good, as after a wild input, is forgotten.
  zero_wild_values(map_.rows(), 1e6F);
  auto noise = Eigen::ArrayXf::Map(map_[model_->atoms() - 1], n);
  noise = noise.max(options_.least_noise);
}

// Within a band's directions, those that all bands agree on are favoured, by the fourth root of the
// common map. That sharpens a room's peaks, which so few iterations leave broad.
void MapEstimator::write(Rows map) noexcept {
  const int n = map.width;
  const int directions = map.count - 1;
  sums_.rows().clear();
  for (int q = 0; q < directions; ++q) {
    const float favour = common_[q] / model_->grid().weights[q];
    kernels().scale(map_[q], std::sqrt(std::sqrt(favour + 1e-6F)), map[q], n);
    kernels().multiply_add(map_[q], model_->gains()[q], sums_[0], n);
    kernels().multiply_add(map[q], model_->gains()[q], sums_[1], n);
  }
  for (int band = 0; band < n; ++band) sums_[0][band] /= sums_[1][band] + 1e-20F;
  for (int q = 0; q < directions; ++q) kernels().multiply(map[q], sums_[0], map[q], n);
  std::copy_n(map_[directions], n, map[directions]);
  for (int atom = 0; atom < map.count; ++atom)
    kernels().multiply(hold_.follow(atom, map[atom]), power_.data(), map[atom], n);
}

void MapEstimator::vote() noexcept {
  const Rows map = map_.rows();
  const auto size = static_cast<Eigen::Index>(votes_.size());
  auto votes = Eigen::VectorXf::Map(votes_.data(), size);
  for (int q = 0; q < size; ++q)
    votes[q] = Eigen::VectorXf::Map(map_[q], map.width)
                   .dot(Eigen::VectorXf::Map(voters_.data(), map.width));
  auto common = Eigen::VectorXf::Map(common_.data(), size);
  if (votes.sum() > 1e-6F) common += (1 - direction_memory_) * (votes / votes.sum() - common);
}

void MapEstimator::process(std::int64_t tick, ConstRows microphones, Rows map) noexcept {
  observe(microphones);
  predict();
  if (options_.iterations > 0) model_->covariance(map_.rows(), modelled_.rows());
  for (int iteration = 1; iteration <= options_.iterations; ++iteration) {
    absences_.add_noise(tick, modelled_.rows());
    iterate(iteration == options_.iterations);
  }
  normalise();
  write(map);
  if (options_.iterations > 0) vote();
}

}  // namespace earfield
