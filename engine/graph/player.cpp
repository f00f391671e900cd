#include "engine/graph/player.h"

#include "engine/dsp/float_hygiene.h"

namespace earfield {
namespace {

void raise_to(std::atomic<float>& peak, float value) {
  if (value > peak.load(std::memory_order_relaxed)) peak.store(value, std::memory_order_relaxed);
}

}  // namespace

Player::Player(std::shared_ptr<const Plan> plan, PlayerOptions options,
               std::unique_ptr<Workers> workers)
    : environment_(plan->environment),
      options_(options),
      inputs_(plan->input->stream().size()),
      workers_(std::move(workers)),
      head_states_(plan->listeners.size()),
      fade_(linear_fade(environment_.tick)),
      graph_latencies_(plan->output_names.size()) {
  for (std::size_t i = 0; i < graph_latencies_.size(); ++i)
    outputs_ += plan->outputs[i]->stream().size();
  while (heads_.size() < head_states_.size())
    heads_.emplace_back(environment_, options.smoothing_seconds);
  restart(std::move(plan));
}

void Player::restart(std::shared_ptr<const Plan> plan) {
  limiters_.clear();
  for (std::size_t i = 0; options_.ceiling && i < graph_latencies_.size(); ++i) {
    limiters_.emplace_back(plan->outputs[i]->stream().size(), environment_.tick, environment_.rate,
                           *options_.ceiling);
  }
  swapper_.emplace(std::move(plan));
  volume_ = Glide(environment_.rate / environment_.tick);
  next_tick_ = tick_ = 0;
  wild_samples_ = 0;
  set_period(options_.period);
  note_latencies();
}

void Player::set_period(int period) {
  options_.period = period;
  adapter_.emplace(inputs_, outputs_, environment_.tick, period);
  added_latency_ = adapter_->latency() + (limiters_.empty() ? 0 : limiters_[0].latency());
}

Player::Levels Player::take_levels() {
  return {input_peak_.exchange(0), output_peak_.exchange(0), least_gain_.exchange(1)};
}

void Player::run(Scheduler& scheduler, Transport& transport) {
  struct Cleaned final : Transport {
    Cleaned(Player& owner, Transport& inner) : player(owner), raw(inner) {}
    bool supply(Rows input) override {
      if (!raw.supply(input)) return false;
      player.clean(input);
      return true;
    }
    void collect(std::size_t output, ConstRows frame) override { raw.collect(output, frame); }

    Player& player;
    Transport& raw;
  } cleaned(*this, transport);
  const Steering steady = steering();
  // Should the run throw, the player still counts as used.
  const std::int64_t first = tick_++;
  tick_ = scheduler.run(swapper_->playing(), first, steady, cleaned);
}

void Player::run(Transport& transport, const std::function<void()>& control) {
  RowBuffer in(inputs_, environment_.tick);
  RowBuffer out(outputs_, environment_.tick);
  while (transport.supply(in.rows())) {
    control();
    const FlushDenormals flush;
    run_tick(in.rows(), out.rows());
    const Edges& edges = swapper_->playing().outputs;
    int first = 0;
    for (std::size_t i = 0; i < edges.size(); ++i) {
      const ConstRows frame = edges[i]->at(tick_ - 1);
      const bool is_tap = i >= graph_latencies_.size();
      transport.collect(i, is_tap ? frame : ConstRows(out.rows().slice(first, frame.count)));
      first += frame.count;
    }
  }
}

void Player::process(ConstRows in, Rows out) noexcept {
  const FlushDenormals flush;
  adapter_->process(in, out,
                    [this](ConstRows tick_in, Rows tick_out) { run_tick(tick_in, tick_out); });
}

void Player::clean(Rows input) noexcept {
  if (const int wild = zero_wild_values(input, kLargestSample)) wild_samples_ += wild;
}

Steering Player::steering() noexcept {
  for (int listener = 0; listener < std::ssize(heads_); ++listener) {
    const std::int64_t sample =
        tick_ * environment_.tick - swapper_->playing().head_latencies[listener].value_or(0);
    head_states_[listener] =
        heads_[listener].advance(static_cast<double>(sample) / environment_.rate, tick_ == 0);
  }
  next_tick_ = tick_ + 1;
  const auto& [objects, lanes] = schedule_.read();
  if (lanes.empty()) return {head_states_, objects.controls, objects.origin, clock_offset_};
  moved_ = objects;
  for (const Lane& lane : lanes) {
    lane.move_parameters(tick_);
    lane.move_object(tick_, moved_);
  }
  return {head_states_, moved_.controls, moved_.origin, clock_offset_};
}

void Player::run_tick(ConstRows in, Rows out) noexcept {
  const Rows input = swapper_->playing().input->at(tick_);
  copy(in, input);
  clean(input);
  raise_to(input_peak_, peak_of(input));

  const std::span<const ConstRows> frames = swapper_->run(tick_, steering(), *workers_);
  ++tick_;
  for (int i = 0, first = 0; i < std::ssize(frames); first += frames[i++].count) {
    const Rows own = out.slice(first, frames[i].count);
    if (limiters_.empty()) {
      copy(frames[i], own);
    } else if (const float gain = limiters_[i].process(frames[i], own); gain < least_gain_) {
      least_gain_ = gain;
    }
  }
  if (const auto [from, to] = volume_.towards(muted() ? 0 : 1); from != 1 || to != 1) {
    for (int c = 0; c < out.count; ++c)
      kernels().ramp(out[c], from, to, fade_.data(), out[c], out.width);
  }
  raise_to(output_peak_, peak_of(out));
  note_latencies();
}

void Player::note_latencies() noexcept {
  for (std::size_t i = 0; i < graph_latencies_.size(); ++i)
    graph_latencies_[i].store(swapper_->playing().outputs[i]->latency(), std::memory_order_relaxed);
}

}  // namespace earfield
