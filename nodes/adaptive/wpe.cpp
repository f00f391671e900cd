// Multichannel dereverberation. It is linear and keeps the direct sound at every microphone, so
// what comes after can still tell directions.

#include "engine/graph/node.h"
#include "nodes/adaptive/late_predictor.h"

namespace earfield {
namespace {

constexpr int kMostWpeChannels = 64;
constexpr int kUsualTerms = 48;
constexpr int kMostTerms = 192;

Parameters wpe_parameters() {
  return {{.name = "active",
           .form = Form::flag,
           .preset = "true",
           .help = "Unlike a bypass, false costs nothing."},
          {.name = "delay",
           .measure = Measure::duration,
           .preset = "32ms",
           .least = 0.001,
           .most = 0.5,
           .help = "Echoes before this are kept. It is at least one window."},
          {.name = "taps",
           .form = Form::integer,
           .least = 1,
           .most = 64,
           .help = "The frames that predict. Unset, 48 over the channels, from 2 to 16."},
          {.name = "memory",
           .measure = Measure::duration,
           .preset = "8s",
           .least = 0.5,
           .most = 600,
           .help = "The time constant with which it forgets. Shorter follows talkers who move."},
          {.name = "highest",
           .measure = Measure::frequency,
           .preset = "10kHz",
           .least = 500,
           .most = 192000,
           .help = "Sound above this passes unchanged. The work grows with it."},
          {.name = "learning",
           .form = Form::choice,
           .preset = "auto",
           .choices = {"online", "auto"},
           .help = "Auto first listens to the start of a file, for `memory`; online takes some "
                   "seconds to learn the room."}};
}

/// The blocks of a spectrum. One of them is solved in each frame, so that the load is even.
class Dereverberator {
 public:
  Dereverberator(LatePredictor::Options options, int bins)
      : blocks_((bins + LatePredictor::kWidth - 1) / LatePredictor::kWidth, LatePredictor(options)),
        scratch_(blocks_[0].equations()),
        flops_(std::int64_t{6} * LatePredictor::kWidth * options.channels * options.taps *
               options.channels * (options.taps + 2)) {}

  void process(ConstRows in, Rows out, Workers& workers) noexcept {
    copy(in, out);
    workers.for_each(static_cast<int>(blocks_.size()), flops_, [&](int block, int /*lane*/) {
      blocks_[block].process(in, block * LatePredictor::kWidth, out);
    });
    blocks_[next_].solve(scratch_);
    next_ = (next_ + 1) % blocks_.size();
  }

  void rewind() { std::ranges::for_each(blocks_, &LatePredictor::rewind); }

 private:
  std::vector<LatePredictor> blocks_;
  NormalEquations scratch_;
  std::int64_t flops_;
  std::size_t next_ = 0;
};

LatePredictor::Options predictor_options(const Setup& setup) {
  const Arguments& args = setup.args;
  const Stream& in = setup.in[0];
  if (in.size() > kMostWpeChannels)
    args.refuse(fmt::format("it takes {} channels at most, and {} has {}", kMostWpeChannels,
                            setup.feed, in.size()));
  const int taps =
      args.has("taps") ? args.integer("taps") : std::clamp(kUsualTerms / in.size(), 2, 16);
  if (taps * in.size() > kMostTerms)
    args.refuse("taps", fmt::format("with {}, 'taps' may be {} at most",
                                    counted(in.size(), "channel"), kMostTerms / in.size()));
  const double frames_per_second = setup.frames_per_second(in);
  return {in.size(), taps,
          std::max(in.framing.window / in.framing.hop,
                   static_cast<int>(std::lround(args.number("delay") * frames_per_second))),
          forgetting_factor(args.number("memory") * frames_per_second)};
}

class Wpe final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    const Arguments& args = setup.args;
    if (!args.flag("active")) return kInstant;
    const Framing& framing = setup.in[0].framing;
    const int bins = std::min(
        framing.bins(), 1 + static_cast<int>(args.number("highest") * framing.window / setup.rate));
    dereverberator_.emplace(predictor_options(setup), bins);
    if (args.text("learning") == "auto" && setup.recording.open)
      dereverberator_ = setup.learn([&] { return primed(setup, *dereverberator_); });
    return {.latency = 0, .warm_up = static_cast<int>(setup.rate)};
  }

  void process(const Tick& tick) noexcept override {
    dereverberator_ ? dereverberator_->process(tick.in[0], tick.out[0], tick.workers)
                    : copy(tick.in[0], tick.out[0]);
  }

 private:
  static Dereverberator primed(const Setup& setup, Dereverberator dereverberator) {
    const Stream& in = setup.in[0];
    RowBuffer unheard(2 * in.size(), setup.width(in));
    double frames_left = setup.args.number("memory") * setup.frames_per_second(in);
    setup.preview([&](ConstRows frame) {
      dereverberator.process(frame, unheard.rows(), Workers::none());
      return --frames_left > 0;
    });
    dereverberator.rewind();
    return dereverberator;
  }

  std::optional<Dereverberator> dereverberator_;
};

}  // namespace

NodeType wpe_type() {
  return {.name = "wpe",
          .summary = "Removes late reverberation from speech, and keeps the microphones apart.",
          .inputs = {{"in", {Domain::spectrum}, "Up to 64 microphones."}},
          .outputs = {{"out", {Domain::spectrum}, "The same, drier."}},
          .parameters = wpe_parameters(),
          .factory = factory_of<Wpe>(),
          .terms = {"dereverberation", "weighted prediction error",
                    "multichannel linear prediction", "MCLP"}};
}

}  // namespace earfield
