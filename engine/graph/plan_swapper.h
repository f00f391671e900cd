#pragma once

#include <atomic>
#include <memory>

#include "engine/graph/plan.h"

namespace earfield {

/// Plays one plan, and changes to another without a break: the new one runs unheard until it has
/// warmed up, and is then crossfaded in. One that is still unheard gives way to a newer. Old ones
/// are freed by the controlling thread.
class PlanSwapper {
 public:
  using Plans = std::vector<std::shared_ptr<const Plan>>;

  explicit PlanSwapper(std::shared_ptr<const Plan> plan);

  // The controlling thread.

  /// The plan that was given last.
  const std::shared_ptr<const Plan>& plan() const { return plans_.back(); }
  /// All that are heard or may yet be, from the oldest.
  const Plans& plans() const { return plans_; }
  /// Frees the plans that are done with. Returns whether the last alone is playing.
  bool settle();
  /// `plan` was compiled with `plan()` as its previous one, and has the same outputs.
  void swap_to(std::shared_ptr<const Plan> plan);

  /// Whether a crossfade is under way.
  bool fading() const { return faded_ > 0; }

  // The audio thread.

  /// The one that is heard, or is fading out.
  const Plan& playing() const { return *playing_.load(std::memory_order_relaxed); }
  /// Returns a frame for each of the graph's outputs, valid until the next call.
  std::span<const ConstRows> run(std::int64_t tick, const Steering& steering,
                                 Workers& workers) noexcept;

 private:
  void crossfade_to(const Plan& next, std::int64_t tick) noexcept;

  Plans plans_;
  std::atomic<const Plan*> wanted_;
  /// The audio thread holds these two, which are the same unless a swap is under way.
  std::atomic<const Plan*> playing_;
  std::atomic<const Plan*> next_;

  /// How much of the crossfade is done, from 0 to 1, and its positions within one tick.
  std::atomic<double> faded_ = 0;
  Floats fade_;
  std::vector<RowBuffer> mixes_;
  std::vector<ConstRows> frames_;
};

}  // namespace earfield
