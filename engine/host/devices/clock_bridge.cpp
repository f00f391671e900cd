#include "engine/host/devices/clock_bridge.h"

#include <cmath>

#include <zita-resampler/vresampler.h>

#include "engine/text/user_error.h"

namespace earfield {
namespace {

/// Half the resampler's taps, and so its delay in frames of the lower rate.
constexpr int kHalfFilter = 32;
constexpr int kFramesTakenAtOnce = 256;
constexpr int kSecondsOfQueue = 2;
constexpr int kMostArrivals = 4096;
/// A stream's first blocks come in a rush, which says nothing of its clock.
constexpr double kSecondsToSettle = 0.05;
constexpr int kFewestArrivals = 3;
constexpr int kWideGapsToBelieve = 3;
/// The target is made to hold the jitter, and so stands for its size.
constexpr double kNoiseInTarget = 1.0 / 40;
/// More would eat the target's margin, or take too long to resample away; it is cut out.
constexpr double kLargestSlipInTarget = 1.0 / 3;

double seconds_of(ClockBridge::Side side) { return static_cast<double>(side.period) / side.rate; }

}  // namespace

ClockBridge::ClockBridge(int channels, Side input, Side output)
    : channels_(channels),
      input_(input),
      output_(output),
      queue_(channels * (kSecondsOfQueue * input.rate + 8 * input.period)),
      arrivals_(kMostArrivals),
      resampler_(std::make_unique<VResampler>()),
      taken_(channels * kFramesTakenAtOnce),
      discarded_(taken_.size()),
      made_(channels * output.period) {
  const double period = std::max(seconds_of(input), seconds_of(output));
  window_seconds_ = std::max(std::clamp(16 * period, 0.1, 0.3), 2 * period);
  stall_seconds_ = QueueTarget::kLongestGap + 2 * period;
  if (resampler_->setup(static_cast<double>(output.rate) / input.rate, channels, kHalfFilter) != 0)
    fail("cannot resample the input from {} Hz to {}; choose a --rate nearer to its own",
         input.rate, output.rate);
  // With its filter full of silence, it takes input at a steady pace from the first block on.
  resampler_->inp_count = resampler_->inpsize() - 1;
  resampler_->out_count = 1;
  resampler_->inp_data = resampler_->out_data = nullptr;
  resampler_->process();
}

ClockBridge::~ClockBridge() = default;

void ClockBridge::push(std::span<const float> frames, Moment moment) noexcept {
  const std::int64_t count = std::ssize(frames) / channels_;
  if (!queue_.push(frames)) {
    overflowed_ += count;
    return;
  }
  const Arrival arrival{pushed_, pushed_ + count, moment};
  arrivals_.push({&arrival, 1});
  pushed_ += count;
}

ClockBridge::Outcome ClockBridge::pull(Rows rows, Moment moment, bool underran) noexcept {
  window_.output_ran_dry |= underran;
  take_arrivals();
  if (moment.now - std::min(std::exchange(last_pull_, moment.now), newest_.moment.now) >
      stall_seconds_) {
    phase_ = Phase::settling;
    window_ = {moment.now};
    discard(queued());
    owed_ = 0;
  }
  Outcome outcome{.ready = phase_ == Phase::running};
  const double seconds = seconds_of(output_);
  if (outcome.ready) {
    resampler_->set_rratio(1 / (1 + filter_.advance(seconds) + target_->advance(seconds)));
    // A queue that stays dry is one xrun.
    if (!resample(rows)) broken_ |= !std::exchange(window_.ran_dry, true);
    dropped_ += overflowed_.exchange(0);
    outcome.xrun = std::exchange(broken_, false);
    outcome.dropped_frames = std::exchange(dropped_, 0) * output_.rate / input_.rate;
  } else {
    owed_ += seconds * input_.rate;
    discard(queued() - input_.rate * kSecondsOfQueue / 2);
  }
  note_pull(moment);
  close_window(moment.now);
  return outcome;
}

void ClockBridge::take_arrivals() noexcept {
  while (arrivals_.pop({&newest_, 1})) {
    const auto lead = [&](std::int64_t frames) {
      return static_cast<double>(frames) / input_.rate - newest_.moment.now;
    };
    window_.most_input_lead =
        std::max(window_.most_input_lead, lead(newest_.after) + newest_.moment.overdue);
    window_.least_input_lead = std::min(window_.least_input_lead, lead(newest_.before));
    ++window_.arrivals;
  }
}

double ClockBridge::position() const noexcept {
  return static_cast<double>(popped_ - resampler_->inp_count) + owed_ - resampler_->inpdist();
}

void ClockBridge::note_pull(Moment moment) noexcept {
  const double read = position() / input_.rate;
  const double filter = 0.5 * resampler_->inpsize() / input_.rate;
  window_.most_output_lead =
      std::max(window_.most_output_lead, read + filter - moment.now + moment.overdue);
  if (window_.arrivals == 0) return;
  const double captured = newest_.moment.now - newest_.moment.device_latency -
                          (static_cast<double>(newest_.after) / input_.rate - read);
  window_.latency_sum += moment.now + moment.device_latency - captured;
  ++window_.pulls;
}

void ClockBridge::close_window(double now) noexcept {
  const double elapsed = now - window_.start;
  if (elapsed < (phase_ == Phase::settling ? kSecondsToSettle : window_seconds_) ||
      window_.arrivals < kFewestArrivals)
    return;
  const Window window = std::exchange(window_, {now});
  if (phase_ == Phase::settling) {
    phase_ = Phase::measuring;
    return;
  }
  const double gap = window.most_input_lead - window.least_input_lead;
  const bool first = !target_;
  if (first && !find_target(gap)) return;
  // When the output ran dry too, the whole machine paused, and a longer queue would not have
  // helped.
  const bool short_queue = window.ran_dry && !window.output_ran_dry;
  if (phase_ == Phase::running && target_->observe(gap, short_queue, now, elapsed)) realign_ = true;
  // The delay has grown within such a window, whose measure is that of neither time.
  if (window.ran_dry && !realign_) return;

  const double target = target_->seconds();
  const double error = window.most_input_lead - window.most_output_lead - target;
  double cut = 0;
  if (std::exchange(realign_, false) || phase_ == Phase::measuring) {
    cut = error;
    filter_.restart(target * kNoiseInTarget);
  } else {
    filter_.measure(error);
    if (std::abs(filter_.error()) > target * kLargestSlipInTarget) cut = filter_.take_error();
  }
  if (cut != 0 || phase_ == Phase::measuring) shorten(cut);
  phase_ = Phase::running;
  latency_ = window.latency_sum / window.pulls - cut;
  if (!first) return;
  broken_ = false;
  dropped_ = overflowed_ = 0;
}

// A wide gap may be one pause of the machine, and is believed only if it comes again and again.
bool ClockBridge::find_target(double gap) noexcept {
  const double period = std::max(seconds_of(input_), seconds_of(output_));
  least_gap_ = std::min(least_gap_, gap);
  if (least_gap_ > 2 * period && ++wide_gaps_ < kWideGapsToBelieve) return false;
  target_.emplace(std::clamp(least_gap_, period, stall_seconds_));
  return true;
}

void ClockBridge::shorten(double seconds) noexcept {
  owed_ = std::round(owed_ + seconds * input_.rate);
  // What the resampler has taken and not yet used is the oldest.
  const auto held = static_cast<unsigned>(std::clamp<double>(owed_, 0, resampler_->inp_count));
  resampler_->inp_count -= held;
  resampler_->inp_data += held * channels_;
  dropped_ += held;
  owed_ -= held;
  discard(static_cast<std::int64_t>(owed_));
  owed_ = std::min(owed_, 0.0);
  broken_ = true;
}

void ClockBridge::discard(std::int64_t frames) noexcept {
  for (frames = std::min(frames, queued()); frames > 0;) {
    const std::int64_t count = std::min<std::int64_t>(frames, kFramesTakenAtOnce);
    queue_.pop(std::span(discarded_).first(count * channels_));
    frames -= count;
    popped_ += count;
    dropped_ += count;
    owed_ -= static_cast<double>(count);
  }
}

bool ClockBridge::resample(Rows rows) noexcept {
  VResampler& resampler = *resampler_;
  // Runs on silence, up to `most` frames of it, and returns how many it took.
  const auto fill = [&](unsigned most) {
    const unsigned count = std::exchange(resampler.inp_count, most);
    float* const data = std::exchange(resampler.inp_data, nullptr);
    resampler.process();
    resampler.inp_data = data;
    return most - std::exchange(resampler.inp_count, count);
  };
  resampler.out_count = rows.width;
  resampler.out_data = made_.data();
  if (owed_ < 0) owed_ += fill(static_cast<unsigned>(-owed_));
  while (resampler.out_count > 0 && (resampler.inp_count > 0 || queued() > 0)) {
    if (resampler.inp_count == 0) {
      resampler.inp_count = std::min<std::int64_t>(queued(), kFramesTakenAtOnce);
      resampler.inp_data = taken_.data();
      queue_.pop(std::span(taken_).first(resampler.inp_count * channels_));
      popped_ += resampler.inp_count;
    }
    resampler.process();
  }
  const bool whole = resampler.out_count == 0;
  if (!whole) fill(std::numeric_limits<unsigned>::max());
  for (int c = 0; c < rows.count; ++c) {
    for (int i = 0; i < rows.width; ++i) rows[c][i] = made_[i * channels_ + c];
  }
  return whole;
}

}  // namespace earfield
