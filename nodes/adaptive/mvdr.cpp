// Adaptive beams: each passes its direction unchanged, and as little as it can of all else.

#include "engine/dsp/row_algebra.h"
#include "engine/graph/node.h"
#include "nodes/adaptive/adaptive_beam.h"
#include "nodes/talkers/tracked_input.h"

namespace earfield {
namespace {

constexpr int kMostMvdrMicrophones = 64;
constexpr int kMostBeams = 32;

Parameters mvdr_parameters() {
  return {{.name = "directions",
           .form = Form::directions,
           .help = "A beam for each, before those for any `talkers`."},
          {.name = "memory",
           .measure = Measure::duration,
           .preset = "1s",
           .least = 0.05,
           .most = 600,
           .help = "The time constant with which it forgets."},
          {.name = "loading",
           .measure = Measure::level,
           .preset = "-35dB",
           .least = -50,
           .most = 20,
           .help = "Diagonal loading, relative to the sound. Lower gives deeper nulls, and needs "
                   "better-matched microphones."},
          {.name = "rest",
           .measure = Measure::level,
           .preset = "-20dB",
           .least = -120,
           .most = 0,
           .live = true,
           .help = "What `microphones` keeps of the sound that the beams reject."}};
}

class Mvdr final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    const Arguments& args = setup.args;
    array_ = setup.microphones();
    if (array_->radius() < 1e-5 && !array_->directional())
      args.refuse("a beam needs microphones in at least two places");
    if (array_->size() > kMostMvdrMicrophones)
      args.refuse(fmt::format("it takes {} microphones at most, and {} has {}",
                              kMostMvdrMicrophones, setup.feed, array_->size()));
    for (const Vec3 direction : args["directions"].vectors)
      targets_.push_back(Channel::source({Place::Kind::direction, direction}));
    for (int input = 1; input < std::ssize(setup.in); ++input)
      std::ranges::copy(tracked_channels(setup, input, "talkers"), std::back_inserter(targets_));
    if (targets_.empty() || targets_.size() > kMostBeams)
      args.refuse(fmt::format(
          "it makes 1 to {} beams; give it 'directions', or 'talkers' to follow", kMostBeams));

    const Framing& framing = setup.in[0].framing;
    const double frames_per_second = setup.frames_per_second(setup.in[0]);
    const AdaptiveBeam::Options options{
        framing.bins(), setup.rate / framing.window,
        forgetting_factor(args.number("memory") * frames_per_second),
        static_cast<float>(power_of(args.number("loading")))};
    beams_.reserve(targets_.size());
    for (const Channel& target : targets_)
      beams_.emplace_back(*array_, target.place.vector, options);
    gates_.assign(targets_.size(), Glide(frames_per_second));
    gains_.resize(targets_.size());
    rest_glide_ = Glide(frames_per_second);
    rest_ = setup.live("rest");
    latency_ = setup.input_latency;
    setup.out[0].channels = targets_;
    return {.latency = 0,
            .warm_up = static_cast<int>(std::min(args.number("memory"), 1.0) * setup.rate)};
  }

  void process(const Tick& tick) noexcept override {
    const ConstRows x = tick.in[0];
    const std::int64_t flops = std::int64_t{4} * x.size() * array_->size();
    tick.workers.for_each(static_cast<int>(beams_.size()), flops, [&](int b, int /*lane*/) {
      const Rows y = complex_row(tick.out[0], b);
      beams_[b].process(x, targets_[b].place_at(tick.index, latency_).vector, y);
      const bool found = targets_[b].presence_at(tick.index, latency_) != Presence::absent;
      gains_[b] = gates_[b].towards(found ? 1 : 0).to;
      scale(y, gains_[b], y);
    });
    // Each beam takes from what the others have left, so that two never count one sound twice.
    const Rows rejected = tick.out[1];
    copy(x, rejected);
    for (int b = 0; b < std::ssize(beams_); ++b) beams_[b].take_from(rejected, gains_[b]);
    scale(rejected, rest_glide_.towards(amplitude_of(rest_.get())).to - 1, rejected);
    add_scaled(x, 1, rejected);
  }

 private:
  std::optional<MicArray> array_;
  std::vector<Channel> targets_;
  std::vector<AdaptiveBeam> beams_;
  std::vector<Glide> gates_;
  std::vector<float> gains_;
  Live rest_;
  Glide rest_glide_;
  int latency_ = 0;
};

}  // namespace

NodeType mvdr_type() {
  return {.name = "mvdr",
          .summary = "Points an adaptive beam in each direction, or at each tracked talker.",
          .inputs = {{"signal", {Domain::spectrum}, "Up to 64 microphones."},
                     {.name = "talkers",
                      .domains = {Domain::bands},
                      .help = "From a 'track-talkers'.",
                      .many = true,
                      .optional = true}},
          .outputs = {{"out", {Domain::spectrum}, "A source for each beam."},
                      {"microphones",
                       {Domain::spectrum},
                       "As they would hear the beams' sound, for any node that takes an array."}},
          .parameters = mvdr_parameters(),
          .factory = factory_of<Mvdr>(),
          .terms = {"adaptive beamformer", "MPDR", "wMPDR", "Capon", "null steering",
                    "diagonal loading"}};
}

}  // namespace earfield
