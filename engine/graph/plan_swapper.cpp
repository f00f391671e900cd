#include "engine/graph/plan_swapper.h"

#include "faust/kernels.h"

namespace earfield {
namespace {

constexpr double kFadeSeconds = 0.04;

}  // namespace

PlanSwapper::PlanSwapper(std::shared_ptr<const Plan> plan)
    : wanted_(plan.get()),
      playing_(plan.get()),
      next_(plan.get()),
      fade_(plan->tick()),
      frames_(plan->output_names.size()) {
  for (std::size_t i = 0; i < frames_.size(); ++i)
    mixes_.emplace_back(plan->outputs[i]->stream().size(), plan->tick());
  // Nothing has played before the first plan, so it lacks nothing.
  plan->input->set_warm();
  for (const auto& step : plan->steps) std::ranges::for_each(step->outputs(), &Edge::set_warm);
  plans_.push_back(std::move(plan));
}

bool PlanSwapper::settle() {
  // In this order: the audio thread only ever moves on to `next`, or to a plan after it.
  const Plan* next = next_.load(std::memory_order_acquire);
  const Plan* playing = playing_.load(std::memory_order_acquire);
  const auto passed =
      std::ranges::find_if(plans_, [&](const auto& plan) { return plan.get() == next; });
  const auto is_done = [&](const auto& plan) { return plan.get() != playing; };
  plans_.erase(std::remove_if(plans_.begin(), passed, is_done), passed);
  return plans_.size() == 1;
}

void PlanSwapper::swap_to(std::shared_ptr<const Plan> plan) {
  settle();
  wanted_.store(plans_.emplace_back(std::move(plan)).get(), std::memory_order_release);
}

std::span<const ConstRows> PlanSwapper::run(std::int64_t tick, const Steering& steering,
                                            Workers& workers) noexcept {
  if (faded_ == 0) next_.store(wanted_.load(std::memory_order_acquire), std::memory_order_release);
  const Plan& heard = playing();
  const Plan& next = *next_.load(std::memory_order_relaxed);
  heard.run(tick, steering, workers);
  for (std::size_t i = 0; i < frames_.size(); ++i) frames_[i] = heard.outputs[i]->at(tick);
  if (&next == &heard) return frames_;

  next.run(tick, steering, workers);
  std::ranges::for_each(next.steps, &Step::warm_up);
  if (std::ranges::all_of(next.outputs, &Edge::warm)) crossfade_to(next, tick);
  return frames_;
}

void PlanSwapper::crossfade_to(const Plan& next, std::int64_t tick) noexcept {
  // A slow fade must not keep a newer plan waiting.
  const bool hurried = wanted_.load(std::memory_order_relaxed) != &next;
  const double seconds = std::max(kFadeSeconds, hurried ? 0 : next.fade_seconds);
  const double step = 1 / std::ceil(seconds * next.environment.rate / next.tick());
  const double before = faded_;
  for (int n = 0; n < next.tick(); ++n)
    fade_[n] = raised_cosine(std::min(before + step * (n + 1) / next.tick(), 1.0));
  for (std::size_t i = 0; i < frames_.size(); ++i) {
    const ConstRows coming = next.outputs[i]->at(tick);
    for (int c = 0; c < coming.count; ++c)
      kernels().crossfade(frames_[i][c], coming[c], fade_.data(), mixes_[i][c], coming.width);
    frames_[i] = mixes_[i].rows();
  }
  constexpr double kRounding = 1e-9;
  faded_ = before + step > 1 - kRounding ? 0 : before + step;
  if (faded_ == 0) playing_.store(&next, std::memory_order_release);
}

}  // namespace earfield
