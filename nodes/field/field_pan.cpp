// Parametric panning: virtual loudspeakers as the receivers of a FieldDecoder. Their responses are
// the gains of vector-base amplitude panning (Pulkki 1997), scaled to sum to 1.

#include "engine/graph/node.h"
#include "engine/space/directions.h"
#include "hrtf/sphere_mesh.h"
#include "nodes/field/ear_probes.h"

namespace earfield {
namespace {

constexpr double kRaisedDegrees = 45;

class FieldPan final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    const int raised = setup.args.integer("raised");
    const std::vector<Vec3> loudspeakers =
        ring_directions(std::to_array<DirectionRing>({{0, setup.args.integer("horizon")},
                                                      {kRaisedDegrees, raised},
                                                      {-kRaisedDegrees, raised},
                                                      {90, 1},
                                                      {-90, 1}}));
    const SphereMesh mesh(loudspeakers);
    decoder_.emplace(setup, FieldDecoder::Options{.outputs = static_cast<int>(loudspeakers.size()),
                                                  .pairs = EarProbes::kCount / 2,
                                                  .below = setup.args.number("below")});
    const int stride = decoder_->model().frames_per_estimate();
    probes_.emplace(decoder_->model(), loudspeakers, setup.frames_per_second(setup.in[0]));
    for (int q = 0; q < decoder_->model().grid().size(); ++q) {
      decoder_->for_each_mirror(q, [&](Vec3 direction, float share) {
        for (const auto& [index, gain] : mesh.surround(direction))
          decoder_->response(index, q) += share * static_cast<float>(gain);
      });
    }
    setup.out[0].channels.clear();
    for (const Vec3 direction : loudspeakers)
      setup.out[0].channels.push_back(Channel::source({Place::Kind::direction, direction}));
    return {.latency = 0, .warm_up = probes_->warm_up_frames() * stride * setup.in[0].framing.hop};
  }

  void process(const Tick& tick) noexcept override {
    if (decoder_->has_new_map(tick)) {
      decoder_->design(tick, &*probes_);
      probes_->restore_level(decoder_->wanted_power(tick), *decoder_);
    }
    decoder_->apply(tick, tick.out[0]);
  }

 private:
  std::optional<FieldDecoder> decoder_;
  std::optional<EarProbes> probes_;
};

}  // namespace

NodeType field_pan_type() {
  return {
      .name = "field-pan",
      .summary = "Pans a mapped sound field onto virtual loudspeakers round the array.",
      .inputs = FieldDecoder::ports(),
      .outputs = {{"out", {Domain::spectrum}, "A source for each loudspeaker."}},
      .parameters =
          {{.name = "horizon",
            .form = Form::integer,
            .preset = "30",
            .least = 4,
            .most = 72,
            .help = "How many are on the horizon."},
           {.name = "raised",
            .form = Form::integer,
            .preset = "8",
            .least = 3,
            .most = 24,
            .help = "How many are 45 degrees above it, and as many below. Each pole has one more."},
           FieldDecoder::below_parameter()},
      .factory = factory_of<FieldPan>(),
      .terms = {"VBAP", "virtual loudspeakers", "transport"}};
}

}  // namespace earfield
