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
      votes_(model_->grid().size()),
      kernel_(votes_),
      directions_(3, model_->grid().size()) {
  for (int q = 0; const auto [x, y, z] : model_->folded_grid()) {
    for (int axis = 0; const double part : {x, y, z})
      directions_[axis++][q] = static_cast<float>(part);
    ++q;
  }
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
  const auto column = [&](int axis) {
    return Eigen::ArrayXf::Map(directions_[axis], directions_.width());
  };
  auto votes = Eigen::ArrayXf::Map(votes_.data(), directions_.width());
  auto kernel = Eigen::ArrayXf::Map(kernel_.data(), directions_.width());
  const auto centre_on = [&](Vec3 centre) {
    // As squared_tall_chord.
    const auto apart = [&](int axis, double at) {
      return (column(axis) - static_cast<float>(at)).square();
    };
    const auto over_reach = static_cast<float>(std::pow(radians(kPeakDegrees), -2));
    kernel =
        (1 - over_reach * (apart(0, centre.x) + apart(1, centre.y) + 0.25F * apart(2, centre.z)))
            .max(0);
  };
  Bearing peak{start, 0};
  for (int shift = 0; shift < 3; ++shift) {
    centre_on(peak.direction);
    kernel *= votes;
    peak.direction =
        unit(1e-9 * peak.direction + Vec3{(kernel * column(0)).sum(), (kernel * column(1)).sum(),
                                          (kernel * column(2)).sum()});
  }
  centre_on(peak.direction);
  peak.strength = (kernel * votes).sum() / static_cast<double>(frames_);
  votes = (kernel > 0).select(0, votes);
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
