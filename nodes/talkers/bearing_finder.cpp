#include "nodes/talkers/bearing_finder.h"

#include <numeric>

#include <Eigen/Core>

#include "engine/dsp/fade.h"
#include "engine/text/units.h"

namespace earfield {
namespace {

constexpr double kLowestVoterHertz = 500;
constexpr double kHighestVoterHertz = 7500;
constexpr double kOnsetSeconds = 0.06;
/// The noise floor follows a band's power down at once, and up at so many decibels a second.
constexpr double kFloorRise = 10;
/// What is left of the vote of a band that is at its floor.
constexpr float kSteadyVote = 0.5F;
constexpr double kPeakDegrees = 19;

/// The share of all votes that a peak takes by chance, beyond what the tracker allows for. A line
/// folds the sphere onto half a circle, and a pair explains noise by sound from its two ends.
double chance_share(const FieldModel& model, Vec3 direction) {
  constexpr double kOnLine = 0.3;
  constexpr double kAtEndfire = 0.1;
  const std::optional<Vec3>& axis = model.symmetry().axis();
  if (!axis) return 0;
  return kOnLine + (model.size() == 2 ? kAtEndfire * std::pow(dot(direction, *axis), 8) : 0);
}

}  // namespace

BearingFinder::BearingFinder(std::shared_ptr<const FieldModel> model, double frames_per_second)
    : model_(std::move(model)),
      forgetting_(forgetting_factor(kOnsetSeconds * frames_per_second)),
      rise_(static_cast<float>(power_of(kFloorRise / frames_per_second))),
      franchise_(model_->width()),
      power_(franchise_),
      usual_(franchise_),
      floor_(model_->width(), 1e30F),
      weights_(franchise_),
      votes_(model_->grid().size()) {
  auto franchise = Eigen::ArrayXf::Map(franchise_.data(), model_->count());
  for (int band = 0; band < model_->count(); ++band)
    franchise[band] =
        model_->hertz(band) > kLowestVoterHertz && model_->hertz(band) < kHighestVoterHertz ? 1 : 0;
  franchise /= std::max(franchise.sum(), 1.0F);
}

void BearingFinder::add(ConstRows map) noexcept {
  const auto row = [&](Floats& values) { return Eigen::ArrayXf::Map(values.data(), map.width); };
  row(power_) = 1e-30F;
  kernels().dot_add(map.data, model_->gains().data, map.count, power_.data(), map.width);
  const auto fall = (row(usual_) / row(power_)).min(1e3F);
  row(weights_) = row(franchise_) / (1 + 3 * fall.square()) / row(power_);
  row(weights_) *= (1 - 2 * row(floor_) / row(power_)).max(kSteadyVote);
  row(usual_) += (1 - forgetting_) * (row(power_) - row(usual_));
  row(floor_) = (rise_ * row(floor_)).max(1e-3F * row(usual_)).min(row(usual_));
  for (int q = 0; q < std::ssize(votes_); ++q)
    votes_[q] += (Eigen::ArrayXf::Map(map[q], map.width) *
                  Eigen::ArrayXf::Map(model_->gains()[q], map.width) * row(weights_))
                     .sum();
  ++frames_;
}

Bearing BearingFinder::take_peak(Vec3 start) noexcept {
  const std::vector<Vec3>& directions = model_->folded_grid();
  const double reach = std::pow(radians(kPeakDegrees), 2);
  Bearing peak{start, 0};
  const auto kernel = [&](std::size_t q) {
    return std::max(0.0, 1 - squared_tall_chord(directions[q], peak.direction) / reach);
  };
  for (int shift = 0; shift < 3; ++shift) {
    Vec3 sum = 1e-9 * peak.direction;
    for (std::size_t q = 0; q < votes_.size(); ++q)
      sum = sum + kernel(q) * votes_[q] * directions[q];
    peak.direction = unit(sum);
  }
  for (std::size_t q = 0; q < votes_.size(); ++q) {
    peak.strength += kernel(q) * votes_[q] / frames_;
    if (kernel(q) > 0) votes_[q] = 0;
  }
  return peak;
}

std::span<const Bearing> BearingFinder::take() noexcept {
  const double all = std::reduce(votes_.begin(), votes_.end()) / static_cast<float>(frames_);
  for (Bearing& bearing : bearings_) {
    bearing = take_peak(model_->folded_grid()[std::ranges::max_element(votes_) - votes_.begin()]);
    const double chance = chance_share(*model_, bearing.direction);
    bearing.strength = std::max(0.0, bearing.strength - chance * all) / (1 - chance);
  }
  std::ranges::sort(bearings_, std::greater(), &Bearing::strength);
  std::ranges::fill(votes_, 0.0F);
  frames_ = 0;
  return bearings_;
}

}  // namespace earfield
