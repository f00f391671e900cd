// Ambisonic panning: each source is weighted by the spherical harmonics of its direction.

#include "engine/dsp/row_algebra.h"
#include "engine/graph/channel_labels.h"
#include "engine/graph/node.h"
#include "engine/space/spherical_harmonics.h"
#include "faust/kernels.h"

namespace earfield {
namespace {

Parameters encode_ambix_parameters() {
  return {{.name = "order",
           .form = Form::integer,
           .preset = "3",
           .least = 0,
           .most = kHighestOrder,
           .help = "Of the spherical harmonics."},
          {.name = "seat",
           .form = Form::point,
           .help = "From where positioned sources are heard. Unset, amid the microphones that "
                   "located them, or else the origin."},
          {.name = "nearest",
           .measure = Measure::length,
           .preset = "0.25m",
           .least = 0.05,
           .most = 100,
           .help = "Inside this a positioned source gets no louder."}};
}

class EncodeAmbix final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    const Arguments& args = setup.args;
    setup.require_places();
    sources_ = setup.in[0].channels;
    order_ = args.integer("order");
    seat_ = args.has("seat") ? args.vector("seat") : setup.in[0].seat.value_or(Vec3{});
    nearest_ = args.number("nearest");
    input_latency_ = setup.input_latency;
    // A remote control moves a source in steps.
    glides_.assign(sources_.size() * harmonics_up_to(order_),
                   Glide(setup.frames_per_second(setup.in[0])));
    fade_ = linear_fade(setup.tick);
    ramped_.resize(setup.tick);
    setup.out[0] = {.channels = ambix_channels(harmonics_up_to(order_)),
                    .mount = setup.in[0].mount};
    return kInstant;
  }

  void process(const Tick& tick) noexcept override {
    const Rows out = tick.out[0];
    out.clear();
    for (int s = 0; s < tick.in[0].count; ++s) {
      // Low-frequency effects have no direction.
      const Harmonics wanted = is_lfe(sources_[s].label)
                                   ? Harmonics{1}
                                   : gains_for(sources_[s].place_at(tick.index, input_latency_));
      for (int c = 0; c < out.count; ++c) {
        const auto [from, to] = glides_[s * out.count + c].towards(wanted[c]);
        kernels().ramp(tick.in[0][s], from, to, fade_.data(), ramped_.data(), out.width);
        add_scaled(ramped_.data(), 1, out[c], out.width);
      }
    }
  }

 private:
  /// A positioned source has a gain of 1 m over its distance.
  Harmonics gains_for(Place place) const {
    const Vec3 towards = place.seen_from(seat_);
    Harmonics gains = spherical_harmonics(order_, unit(towards));
    if (place.is_position()) {
      for (double& gain : gains) gain /= std::max(norm(towards), nearest_);
    }
    return gains;
  }

  std::vector<Channel> sources_;
  std::vector<Glide> glides_;
  int order_ = 0;
  Vec3 seat_;
  double nearest_ = 0;
  int input_latency_ = 0;
  Floats fade_;
  Floats ramped_;
};

}  // namespace

NodeType encode_ambix_type() {
  return {.name = "encode-ambix",
          .summary = "Pans placed sources into Ambisonics: AmbiX, with ACN order and SN3D scaling.",
          .inputs = {{"in", {Domain::time}, "Sources or beams."}},
          .outputs = {{"out", {Domain::time}, "(order + 1) squared channels."}},
          .parameters = encode_ambix_parameters(),
          .factory = factory_of<EncodeAmbix>(),
          .terms = {"Ambisonics", "HOA", "panner"}};
}

}  // namespace earfield
