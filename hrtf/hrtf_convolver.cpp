#include "hrtf/hrtf_convolver.h"

#include <utility>

namespace earfield {
namespace {

/// Less than a hundredth of a degree is no reason to make a filter again.
constexpr double kUnmoved = 1e-8;

bool same_direction(Vec3 a, Vec3 b) { return dot(a - b, a - b) < kUnmoved; }

}  // namespace

HrtfConvolver::HrtfConvolver(std::shared_ptr<const HrirSet> set, Options options)
    : set_(std::move(set)),
      gain_(options.gain),
      convolver_({options.sources, 2, set_->taps(), options.block}, options.fade_blocks,
                 options.lanes),
      lanes_(options.lanes, {set_->make_scratch(), RealFft(2 * options.block)}),
      newer_(options.sources),
      older_(options.sources),
      step_squared_(std::pow(radians(options.step_degrees), 2)),
      patience_(3 * options.fade_blocks) {}

void HrtfConvolver::design(FilterMatrix& filters, std::vector<Vec3>& designed,
                           std::span<const Vec3> directions, Workers& workers) {
  workers.for_each(static_cast<int>(designed.size()), std::int64_t{300} * set_->taps(),
                   [&](int source, int lane) {
                     if (same_direction(designed[source], directions[source])) return;
                     designed[source] = directions[source];
                     const ConstRows ears =
                         set_->response(directions[source], gain_, lanes_[lane].scratch);
                     for (int ear = 0; ear < 2; ++ear)
                       filters.set(ear, source, ears.row(ear), lanes_[lane].fft);
                   });
}

void HrtfConvolver::process(ConstRows sources, std::span<const Vec3> directions, Rows ears,
                            Workers& workers) noexcept {
  double moved = 0;
  for (std::size_t s = 0; s < newer_.size(); ++s)
    moved = std::max(moved, dot(newer_[s] - directions[s], newer_[s] - directions[s]));
  waited_ = std::min(waited_ + 1, patience_);
  if (!std::exchange(started_, true)) {
    design(convolver_.filters(), newer_, directions, workers);
  } else if (!convolver_.fading() && moved >= kUnmoved &&
             (moved >= step_squared_ || waited_ == patience_)) {
    waited_ = 0;
    design(convolver_.spare(), older_, directions, workers);
    newer_.swap(older_);
    convolver_.fade_to_spare();
  }
  convolver_.process(sources, ears, workers);
}

}  // namespace earfield
