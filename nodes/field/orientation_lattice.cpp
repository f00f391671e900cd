#include "nodes/field/orientation_lattice.h"

#include <algorithm>

namespace earfield {
namespace {

constexpr int kStepsInTurn = static_cast<int>(360 / LatticePoint::kStepDegrees);
/// An angle this near to a step is on it, so that rounding does not call for further corners.
constexpr double kOnStep = 0.01;

int wrapped_step(double step) {
  return (static_cast<int>(std::lround(step)) + kStepsInTurn) % kStepsInTurn;
}

}  // namespace

Rotation LatticePoint::orientation() const {
  return Rotation::from(
      {kStepDegrees * steps[0], kStepDegrees * steps[1], kStepDegrees * steps[2]});
}

LatticePlace::LatticePlace(Rotation orientation) {
  const auto [yaw, pitch, roll] = orientation.angles();
  steps_ = {yaw, pitch, roll};
  for (double& step : steps_) {
    step /= LatticePoint::kStepDegrees;
    if (!std::isfinite(step)) step = 0;
    if (std::abs(step - std::round(step)) < kOnStep) step = std::round(step);
  }
}

// Kuhn's triangulation of a cube: from its lowest corner, one step along each axis in the order of
// the fractions.
std::array<LatticePlace::Corner, 4> LatticePlace::corners() const {
  const auto fraction = [&](int axis) { return steps_[axis] - std::floor(steps_[axis]); };
  std::array axes{0, 1, 2};
  std::ranges::sort(axes, std::greater(), fraction);
  std::array<Corner, 4> corners{};
  for (const int axis : axes) corners[0].point.steps[axis] = wrapped_step(std::floor(steps_[axis]));
  corners[0].weight = 1;
  for (int i = 0; const int axis : axes) {
    corners[i].weight -= fraction(axis);
    corners[i + 1] = {corners[i].point, fraction(axis)};
    int& step = corners[++i].point.steps[axis];
    step = wrapped_step(step + 1);
  }
  std::ranges::sort(corners, std::greater(), &Corner::weight);
  return corners;
}

LatticePoint LatticePlace::nearest() const {
  LatticePoint point;
  std::ranges::transform(steps_, point.steps.begin(),
                         [](double step) { return wrapped_step(std::floor(step + 0.5)); });
  return point;
}

double LatticePlace::steps_from(LatticePoint point) const {
  double most = 0;
  for (int axis = 0; axis < 3; ++axis)
    most = std::max(most, std::abs(std::remainder(steps_[axis] - point.steps[axis], kStepsInTurn)));
  return most;
}

}  // namespace earfield
