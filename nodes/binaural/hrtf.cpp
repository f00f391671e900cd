// Binaural rendering (Niwa et al. 2018, eq. 4 and 5): each source is filtered by the head's
// response for the direction in which the tracked head sees it, and the results are summed.

#include <optional>

#include "engine/graph/channel_labels.h"
#include "engine/graph/node.h"
#include "hrtf/hrir_bank.h"
#include "hrtf/hrtf_convolver.h"
#include "nodes/binaural/head_axes.h"
#include "nodes/binaural/hrtf_choice.h"
#include "nodes/binaural/propagation.h"

namespace earfield {
namespace {

Parameters hrtf_node_parameters() {
  return hrtf_parameters() +
         Parameters{
             {.name = "normalise",
              .form = Form::flag,
              .preset = "false",
              .help =
                  "Scales the set so that white noise from the front keeps its level. Otherwise it "
                  "has the file's gain."},
             {.name = "fade",
              .measure = Measure::duration,
              .preset = "10.7ms",
              .least = 0,
              .most = 0.5,
              .help = "How long new filters take to fade in, and so how often they follow a turn; "
                      "rounded "
                      "to whole ticks."},
             {.name = "step",
              .measure = Measure::angle,
              .preset = "2.5deg",
              .least = 0,
              .most = 45,
              .help = "A smaller turn waits for up to three fades before it gets new filters, "
                      "which saves "
                      "most of the work of a slow one."},
             {.name = "seat",
              .form = Form::point,
              .help = "Where the head is when the pose has no position. Unset, amid the "
                      "microphones that "
                      "located the sources, or else the origin."},
             {.name = "nearest",
              .measure = Measure::length,
              .preset = "0.25m",
              .least = 0.05,
              .most = 100,
              .help = "A positioned source has a gain of 1 m over its distance, but gets no louder "
                      "inside "
                      "this."},
             {.name = "distance_delay",
              .form = Form::flag,
              .preset = "true",
              .help = "Delays a positioned source by its travel time, which also gives the Doppler "
                      "effect."},
         };
}

class Hrtf final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    const Arguments& args = setup.args;
    setup.require_places();
    sources_ = setup.in[0].channels;
    setup.scenery.seat = seat_ =
        args.has("seat") ? args.vector("seat") : setup.in[0].seat.value_or(Vec3{});
    const int count = setup.in[0].size();
    directions_.resize(count);
    distances_.resize(count);

    const auto bank = chosen_hrirs<HrirBank>(args, setup.rate);
    HrtfConvolver::Sets sets;
    for (const Channel& source : sources_) {
      const Vec3 start = unit(source.place.seen_from(seat_));
      sets.push_back(bank->set_for(start));
      feeds_.push_back(
          {is_lfe(source.label), source.label.empty() || source.place.is_position()
                                     ? std::nullopt
                                     : std::optional(bank->place_for_feed(source.place.vector))});
    }
    const auto set = bank->set_for(kFront);
    const int fade_ticks =
        std::max(1, static_cast<int>(std::lround(args.number("fade") * setup.rate / setup.tick)));
    const double gain = args.flag("normalise") ? 1 / std::max(set->frontal_gain(), 1e-6) : 1;
    convolver_.emplace(std::move(sets), HrtfConvolver::Options{count, setup.tick, fade_ticks, gain,
                                                               setup.lanes, args.number("step")});
    int latency = set->latency();
    int history = convolver_->taps();
    if (std::ranges::any_of(sources_,
                            [](const Channel& source) { return source.place.is_position(); })) {
      propagation_.emplace(Propagation::Options{count, setup.tick, setup.rate, setup.speed_of_sound,
                                                args.number("nearest"),
                                                args.flag("distance_delay")});
      latency += propagation_->latency();
      history += propagation_->longest_delay(Propagation::kFarthest);
    }
    input_latency_ = setup.input_latency;
    axes_ = HeadAxes(setup, latency);
    setup.out[0] = Stream::ears();
    return {.latency = latency, .warm_up = history};
  }

  void process(const Tick& tick) noexcept override {
    const Pose& head = tick.controls.pose;
    const Rotation to_head = axes_.at(tick).inverse();
    for (std::size_t s = 0; s < sources_.size(); ++s) {
      const Place place = sources_[s].place_at(tick.index, input_latency_);
      const auto& [lfe, loudspeaker] = feeds_[s];
      const Vec3 towards = loudspeaker && place == sources_[s].place
                               ? *loudspeaker
                               : place.seen_from(head.position.value_or(seat_));
      // Low-frequency effects have no direction, so they turn with the head.
      directions_[s] = lfe ? kFront : to_head * (place.is_position() ? unit(towards) : towards);
      distances_[s] = place.is_position() ? norm(towards) : Propagation::kNoDistance;
    }
    const ConstRows arriving =
        propagation_ ? propagation_->process(tick.in[0], distances_) : tick.in[0];
    convolver_->process(arriving, directions_, tick.out[0], tick.workers);
  }

 private:
  /// What is special about a source that is a loudspeaker's feed.
  struct Feed {
    bool lfe;
    /// Where it is heard, unless it is moved.
    std::optional<Vec3> loudspeaker;
  };

  std::vector<Channel> sources_;
  std::vector<Feed> feeds_;
  int input_latency_ = 0;
  HeadAxes axes_;
  Vec3 seat_;
  std::vector<Vec3> directions_;
  std::vector<double> distances_;
  std::optional<Propagation> propagation_;
  std::optional<HrtfConvolver> convolver_;
};

}  // namespace

NodeType hrtf_type() {
  return {.name = "hrtf",
          .summary = "Renders sources for headphones, following the head.",
          .inputs = {{"in", {Domain::time}, "Sources or beams."}},
          .outputs = {{"out", {Domain::time}, "The left and right ears."}},
          .parameters = hrtf_node_parameters(),
          .factory = factory_of<Hrtf>(),
          .follows_head = true,
          .terms = {"binaural", "HRIR", "BRIR", "SOFA", "HeSuVi", "head tracking"}};
}

}  // namespace earfield
