#include "hrtf/hrir_set.h"

#include "engine/dsp/fractional_delay.h"

namespace earfield {

HrirSet::HrirSet(HrirTable table)
    : rate_(table.rate),
      measured_(static_cast<int>(table.directions.size())),
      taps_(table.responses.width()),
      aligned_(std::move(table.responses)),
      shifts_(std::move(table.shifts)),
      mesh_(table.directions, table.faces) {
  set_margin();
}

void HrirSet::set_margin() {
  margin_ =
      padded(std::max(0, static_cast<int>(std::ceil(std::ranges::max(shifts_)))) + kSincReach + 1);
}

HrirSet::Scratch HrirSet::make_scratch() const {
  return {Floats(margin_ + aligned_.width() + taps_ + kSincReach + 1), {2, taps_}};
}

ConstRows HrirSet::response(Vec3 direction, double gain, Scratch& scratch) const noexcept {
  const auto corners = mesh_.surround(direction);
  float* blend = &scratch.blend[margin_];
  scratch.ears.rows().clear();
  for (int ear = 0; ear < 2; ++ear) {
    std::fill_n(blend, aligned_.width(), 0.0F);
    double shift = 0;
    for (const auto& [index, weight] : corners) {
      add_delayed(aligned_[2 * index + ear], {0, weight}, blend, aligned_.width());
      shift += weight * shifts_[2 * index + ear];
    }
    add_delayed(blend, {shift, gain}, scratch.ears[ear], taps_);
  }
  return scratch.ears.rows();
}

double HrirSet::arrival(Vec3 direction, int ear) const noexcept {
  double shift = 0;
  for (const auto& [index, weight] : mesh_.surround(direction))
    shift += weight * shifts_[2 * index + ear];
  return shift;
}

double HrirSet::guessed(Vec3 direction) const noexcept {
  double share = 0;
  for (const auto& [index, weight] : mesh_.surround(direction))
    share += index >= measured_ ? weight : 0;
  return share;
}

double HrirSet::frontal_gain() const {
  Scratch scratch = make_scratch();
  return std::sqrt(mean_square(response(kFront, 1, scratch)) * taps_);
}

}  // namespace earfield
