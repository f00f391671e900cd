#pragma once

#include <atomic>
#include <deque>
#include <memory>

#include "engine/dsp/limiter.h"
#include "engine/graph/followed_head.h"
#include "engine/graph/period_adapter.h"
#include "engine/graph/plan_swapper.h"
#include "engine/graph/schedule.h"
#include "engine/graph/scheduler.h"

namespace earfield {

struct PlayerOptions {
  /// Every call of `process` brings a multiple of so many frames.
  int period = 1;
  /// As an amplitude. If it is set, each output has a limiter.
  std::optional<double> ceiling;
  /// The time constant with which a head follows its tracker.
  double smoothing_seconds = 0;
};

/// The half of a Processor that meets the sound: it cleans the input, runs the plan with the newest
/// steering, and limits the outputs.
class Player {
 public:
  struct Levels {
    float input_peak;
    float output_peak;
    float least_limiter_gain;
  };

  Player(std::shared_ptr<const Plan> plan, PlayerOptions options, std::unique_ptr<Workers> workers);

  // While no audio thread is running.

  void set_period(int period);
  /// Starts from silence, with a plan that has the same input and outputs.
  void restart(std::shared_ptr<const Plan> plan);
  /// Takes the plan through all the ticks that `transport` supplies, with no limiter and no swap.
  void run(Scheduler& scheduler, Transport& transport);
  /// The same on this thread, one tick at a time as if live. Ahead of each it calls `control`,
  /// which may steer it or start a swap.
  void run(Transport& transport, const std::function<void()>& control);
  std::int64_t ticks_played() const { return tick_; }

  /// The audio thread. The outputs lie side by side in `out`.
  void process(ConstRows in, Rows out) noexcept;

  // Each of these belongs to one other thread.

  PlanSwapper& swapper() { return *swapper_; }
  FollowedHead& head(int listener) { return heads_[listener]; }
  void steer(const Schedule& schedule) { schedule_.write(schedule); }
  /// Since the last call.
  Levels take_levels();

  // Any thread.

  int inputs() const { return inputs_; }
  int outputs() const { return outputs_; }
  int period() const { return options_.period; }
  /// The first tick that a schedule which is given now will reach.
  std::int64_t next_tick() const { return next_tick_; }
  /// As in Controls.
  void set_clock_offset(double seconds) { clock_offset_ = seconds; }
  double clock_offset() const { return clock_offset_; }
  void mute(bool on) { muted_ = on; }
  bool muted() const { return muted_; }
  int graph_latency(int output = 0) const { return graph_latencies_[output]; }
  /// From input to output: the graph's, the period adapter's and the limiter's.
  int latency(int output = 0) const { return graph_latency(output) + added_latency_; }
  /// Input samples that were NaN, infinite or absurd, and were taken as silence.
  std::int64_t wild_samples() const { return wild_samples_; }
  const Workers& workers() const { return *workers_; }

 private:
  void clean(Rows input) noexcept;
  Steering steering() noexcept;
  void run_tick(ConstRows in, Rows out) noexcept;
  void note_latencies() noexcept;

  Environment environment_;
  PlayerOptions options_;
  int inputs_;
  int outputs_ = 0;
  std::unique_ptr<Workers> workers_;
  std::optional<PlanSwapper> swapper_;
  std::optional<PeriodAdapter> adapter_;
  /// One for each output, so that no listener ducks another.
  std::vector<Limiter> limiters_;
  std::deque<FollowedHead> heads_;
  std::vector<HeadState> head_states_;
  Latest<Schedule> schedule_;
  /// The schedule's objects, as its lanes have them in this tick.
  Objects moved_;
  Glide volume_;
  Floats fade_;
  std::int64_t tick_ = 0;

  std::vector<std::atomic<int>> graph_latencies_;
  std::atomic<std::int64_t> next_tick_ = 0;
  std::atomic<int> added_latency_ = 0;
  std::atomic<double> clock_offset_ = 0;
  std::atomic<bool> muted_ = false;
  std::atomic<float> input_peak_ = 0;
  std::atomic<float> output_peak_ = 0;
  std::atomic<float> least_gain_ = 1;
  std::atomic<std::int64_t> wild_samples_ = 0;
};

}  // namespace earfield
