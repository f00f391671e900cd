#include "nodes/field/map_schedule.h"

namespace earfield {

MapSchedule::MapSchedule(MapEstimator& estimator, const FieldModel& model, int idle_ticks)
    : estimator_(estimator),
      frames_per_estimate_(model.frames_per_estimate()),
      lags_(idle_ticks > 0),
      strips_(strips_of(model)),
      strips_in_tick_(lags_ ? (strips_ + idle_ticks - 1) / idle_ticks : 0),
      strips_done_(strips_),
      frames_waited_(frames_per_estimate_) {
  if (lags_ || frames_per_estimate_ > 1) latest_ = RowBuffer(model.atoms(), model.width());
}

void MapSchedule::advance(int strips, Workers& workers) noexcept {
  const int count = std::min(strips, strips_ - strips_done_);
  if (count > 0) estimator_.estimate(strips_done_, count, latest_.rows(), workers);
  strips_done_ += count;
}

void MapSchedule::process(const Tick& tick) noexcept {
  if (!tick.in[0]) return advance(strips_in_tick_, tick.workers);
  estimator_.observe(tick.index, tick.in[0], tick.workers);
  if (latest_.count() == 0) return estimator_.estimate(0, strips_, tick.out[0], tick.workers);

  if (++frames_waited_ >= frames_per_estimate_ || estimator_.has_changed())
    frames_waited_ = strips_done_ = 0;
  if (!lags_) advance(strips_, tick.workers);
  copy(latest_.rows(), tick.out[0]);
  if (lags_) estimator_.add_rise(tick.out[0]);
}

}  // namespace earfield
