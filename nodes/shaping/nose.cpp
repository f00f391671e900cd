// The direction that the listener faces, as a target for a focus.

#include "engine/graph/node.h"
#include "nodes/binaural/head_axes.h"
#include "nodes/shaping/targets.h"

namespace earfield {
namespace {

class Nose final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    const Stream& in = setup.in[0];
    axes_ = HeadAxes(setup, in.framing.window / 2);
    frame_ticks_ = setup.ticks_in_frame(in);
    Channel nose = Channel::source({});
    nose.track = track_ = setup.make_track(nose.place);
    nose.label = kNoseLabel;
    setup.out[0].channels = {nose};
    return kInstant;
  }

  void process(const Tick& tick) noexcept override {
    track_->publish(tick.index, {Place::Kind::direction, axes_.at(tick) * kFront}, frame_ticks_);
    tick.out[0].clear();
  }

 private:
  HeadAxes axes_;
  std::shared_ptr<Track> track_;
  int frame_ticks_ = 0;
};

}  // namespace

NodeType nose_type() {
  return {.name = "nose",
          .summary = "Gives the direction that the listener faces, for a 'focus' to follow.",
          .inputs = {{"in", {Domain::bands}, "A direction map, in whose axes that is."}},
          .outputs = {{"out", {Domain::bands}, "One silent source, straight ahead of the head."}},
          .factory = factory_of<Nose>(),
          .follows_head = true,
          .terms = {"gaze", "look direction", "head-steered"}};
}

}  // namespace earfield
