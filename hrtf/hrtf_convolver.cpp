#include "hrtf/hrtf_convolver.h"

#include <utility>

namespace earfield {
namespace {

/// Less than a hundredth of a degree is no reason to make a filter again.
constexpr double kUnmoved = 1e-8;

bool same_direction(Vec3 a, Vec3 b) { return dot(a - b, a - b) < kUnmoved; }

}  // namespace

HrtfConvolver::HrtfConvolver(Sets sets, Options options)
    : sets_(std::move(sets)),
      gain_(options.gain),
      convolver_({options.sources, 2, taps(), options.block}, options.fade_blocks, options.lanes),
      lanes_(options.lanes, {{}, RealFft(2 * options.block)}),
      newer_(options.sources),
      older_(options.sources),
      step_squared_(std::pow(radians(options.step_degrees), 2)),
      patience_(3 * options.fade_blocks) {
  for (Lane& lane : lanes_) {
    for (const auto& set : sets_) {
      if (!lane.scratch.contains(set.get())) lane.scratch[set.get()] = set->make_scratch();
    }
  }
}

int HrtfConvolver::taps() const { return std::ranges::max(sets_, {}, &HrirSet::taps)->taps(); }

void HrtfConvolver::design(FilterMatrix& filters, std::vector<Vec3>& designed,
                           std::span<const Vec3> directions, Workers& workers) {
  workers.for_each(static_cast<int>(designed.size()), std::int64_t{300} * sets_[0]->taps(),
                   [&](int source, int lane) {
                     if (same_direction(designed[source], directions[source])) return;
                     designed[source] = directions[source];
                     const HrirSet& set = *sets_[source];
                     const ConstRows ears =
                         set.response(directions[source], gain_, lanes_[lane].scratch.at(&set));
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
