// Parametric Ambisonic encoding: spherical harmonics as the receivers of a FieldDecoder.

#include "engine/graph/channel_labels.h"
#include "engine/graph/node.h"
#include "engine/space/spherical_harmonics.h"
#include "nodes/field/field_decoder.h"

namespace earfield {

namespace {

class FieldAmbix final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    const int order = setup.args.integer("order");
    const int channels = harmonics_up_to(order);
    decoder_.emplace(
        setup, FieldDecoder::Options{.outputs = channels, .below = setup.args.number("below")});
    const FieldModel& model = decoder_->model();
    for (int q = 0; q < model.grid().size(); ++q) {
      decoder_->for_each_mirror(q, [&](Vec3 direction, float share) {
        const Harmonics harmonics = spherical_harmonics(order, direction);
        for (int c = 0; c < channels; ++c)
          decoder_->response(c, q) += share * static_cast<float>(harmonics[c]);
      });
    }
    setup.out[0].channels = ambix_channels(channels);
    return kInstant;
  }

  void process(const Tick& tick) noexcept override { decoder_->process(tick, tick.out[0]); }

 private:
  std::optional<FieldDecoder> decoder_;
};

}  // namespace

NodeType field_ambix_type() {
  return {.name = "field-ambix",
          .summary =
              "Encodes a mapped sound field as Ambisonics: AmbiX, with ACN order and SN3D scaling.",
          .inputs = FieldDecoder::ports(),
          .outputs = {{"out", {Domain::spectrum}, "(order + 1) squared channels."}},
          .parameters = {{.name = "order",
                          .form = Form::integer,
                          .preset = "3",
                          .least = 0,
                          .most = kHighestOrder,
                          .help = "Direct sounds get all of it, whatever the array; reverberation "
                                  "only what the array resolves."},
                         FieldDecoder::below_parameter()},
          .factory = factory_of<FieldAmbix>(),
          .terms = {"Ambisonics", "HOA", "upmix"}};
}

}  // namespace earfield
