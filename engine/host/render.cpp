#include "engine/host/render.h"

#include <atomic>
#include <limits>

namespace earfield {
namespace {

/// Runs on past the end of the input, and drops each output's latency from its start.
class AlignedTransport final : public Transport {
 public:
  AlignedTransport(const Plan& plan, const SoundSource& source, const std::vector<SoundSink>& sinks)
      : source_(source), sinks_(sinks) {
    for (const auto& output : plan.outputs) {
      framings_.push_back(output->stream().domain == Domain::time ? Framing()
                                                                  : output->stream().framing);
      tail_ = std::max(tail_, output->latency() + framings_.back().window);
      collected_.push_back(-output->latency());
    }
  }

  bool supply(Rows input) override {
    if (supplied_ - tail_ >= length_) return false;
    if (length_ != kUnknown) {
      input.clear();
    } else if (const int frames = source_(input); frames < input.width) {
      length_ = supplied_ + frames;
    }
    supplied_ += input.width;
    return true;
  }

  void collect(std::size_t output, ConstRows frame) override {
    if (const Framing& framing = framings_[output]; framing.hop > 0) {
      if (!frame) return;
      const std::int64_t end = collected_[output] += framing.hop;
      if (end > 0 && end - framing.window < length_) sinks_[output](frame, 0, frame.width);
      return;
    }
    const std::int64_t start = std::exchange(collected_[output], collected_[output] + frame.width);
    const std::int64_t from = std::max<std::int64_t>(start, 0);
    const std::int64_t to = std::min<std::int64_t>(start + frame.width, length_);
    if (to > from)
      sinks_[output](frame, static_cast<int>(from - start), static_cast<int>(to - from));
  }

  std::int64_t length() const { return length_; }

 private:
  static constexpr std::int64_t kUnknown = std::numeric_limits<std::int64_t>::max();

  const SoundSource& source_;
  const std::vector<SoundSink>& sinks_;
  /// Unset for samples.
  std::vector<Framing> framings_;
  int tail_ = 0;
  /// On the input's clock.
  std::int64_t supplied_ = 0;
  std::vector<std::int64_t> collected_;
  std::atomic<std::int64_t> length_ = kUnknown;
};

}  // namespace

std::int64_t render(Processor& processor, const SoundSource& source,
                    const std::vector<SoundSink>& sinks, const std::function<void()>& control) {
  if (processor.player().ticks_played() > 0 || !processor.settle()) processor.reset();
  AlignedTransport transport(processor.plan(), source, sinks);
  control ? processor.player().run(transport, control) : processor.run(transport);
  return transport.length();
}

SoundSource source_from(ConstRows samples) {
  return [samples, done = 0](Rows rows) mutable {
    const int count = std::min(rows.width, samples.width - done);
    for (int c = 0; c < rows.count; ++c) {
      std::fill(std::copy_n(samples[c] + done, count, rows[c]), rows[c] + rows.width, 0.0F);
    }
    done += count;
    return count;
  };
}

SoundSource reporting(SoundSource source, std::int64_t frames, Progress progress,
                      std::string_view task) {
  return [source = std::move(source), frames, progress = std::move(progress), task,
          done = 0.0](Rows rows) mutable {
    if (frames > 0) progress(task, done / static_cast<double>(frames));
    done += rows.width;
    return source(rows);
  };
}

SoundSink sink_into(Rows samples) {
  return [samples, done = 0](ConstRows rows, int first, int count) mutable {
    for (int c = 0; c < rows.count; ++c) std::copy_n(rows[c] + first, count, samples[c] + done);
    done += count;
  };
}

std::vector<RowBuffer> render_in_memory(const Graph& graph, ConstRows input, double rate,
                                        const MemoryRender& options) {
  const auto reading = [&](std::string_view task) {
    return reporting(source_from(input), input.width, options.progress, task);
  };
  Processor processor(graph,
                      {.rate = rate,
                       .channels = input.count,
                       .recording = {.open = std::bind_front(reading, "Listening"),
                                     .progress = options.progress,
                                     .poses = {options.poses}},
                       .outputs = options.outputs,
                       .taps = options.taps,
                       .lanes = options.threads},
                      {});
  std::ranges::for_each(processor.warnings(), options.warn);
  processor.follow(options.poses);
  if (options.prepare) options.prepare(processor);
  std::vector<RowBuffer> outputs;
  std::vector<SoundSink> sinks;
  for (const auto& output : processor.plan().outputs) {
    if (output->stream().domain != Domain::time) fail("a tap must carry samples");
    sinks.push_back(sink_into(outputs.emplace_back(output->stream().size(), input.width).rows()));
  }
  if (options.watch) options.watch(processor.plan(), sinks);
  render(processor, reading("Rendering"), sinks);
  for (const Alarm& alarm : processor.alarms()) options.warn(alarm.message);
  return outputs;
}

}  // namespace earfield
