// Tracked talkers as the receivers of a FieldDecoder: each hears a sector that moves with it.

#include "engine/graph/node.h"
#include "nodes/field/field_decoder.h"
#include "nodes/talkers/tracked_input.h"

namespace earfield {
namespace {

/// Where sectors overlap, a talker's claim to a direction falls by e for so many degrees from it.
constexpr double kClaimDegrees = 2;

class FieldTalkers final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    setup.out[0].channels = tracked_channels(setup, 2, "talkers");
    const int count = setup.out[0].size();
    decoder_.emplace(setup, FieldDecoder::Options{.outputs = count, .first_weights = 3});
    const std::vector glides(decoder_->model().grid().size(),
                             Glide(setup.frames_per_second(setup.in[0])));
    for (const Channel& channel : setup.out[0].channels) talkers_.push_back({channel, glides});
    latency_ = setup.input_latency;
    width_ = setup.live("width");
    return kInstant;
  }

  void process(const Tick& tick) noexcept override {
    const FieldModel& model = decoder_->model();
    for (Talker& talker : talkers_) {
      talker.found = talker.channel.presence_at(tick.index, latency_) != Presence::absent;
      talker.direction = model.folded(talker.channel.place_at(tick.index, latency_).vector);
    }
    const double width = width_.get();
    for (int q = 0; q < model.grid().size(); ++q) share_out(q, model.folded_grid()[q], width);
    decoder_->process(tick, tick.out[0]);
  }

 private:
  struct Talker {
    Channel channel;
    /// Its response to each direction of the map.
    std::vector<Glide> responses;
    bool found = false;
    Vec3 direction;
    /// For the direction that is being shared out.
    double window = 0;
    double claim = 0;
  };

  void share_out(int q, Vec3 direction, double width) noexcept {
    double claims = 1e-60;
    for (Talker& talker : talkers_) {
      talker.window = talker.found ? sector_window(direction, talker.direction, width) : 0;
      talker.claim = talker.window > 0
                         ? std::exp(-tall_degrees(direction, talker.direction) / kClaimDegrees)
                         : 0;
      claims += talker.claim;
    }
    for (int t = 0; t < std::ssize(talkers_); ++t) {
      Talker& talker = talkers_[t];
      decoder_->response(t, q) =
          talker.responses[q].towards(talker.window * talker.claim / claims).to;
    }
  }

  std::optional<FieldDecoder> decoder_;
  std::vector<Talker> talkers_;
  int latency_ = 0;
  Live width_;
};

}  // namespace

NodeType field_talkers_type() {
  return {
      .name = "field-talkers",
      .summary = "Separates the tracked talkers from a mapped sound field.",
      .inputs = {FieldDecoder::ports()[0],
                 FieldDecoder::ports()[1],
                 {"talkers", {Domain::bands}, "From a 'track-talkers'."}},
      .outputs = {{"out", {Domain::spectrum}, "Each talker as it is at the array, with its path."}},
      .parameters =
          {{.name = "width",
            .measure = Measure::angle,
            .preset = "60deg",
            .least = 10,
            .most = 360,
            .live = true,
            .help = "Of a talker's sector. Where two overlap, the nearer talker has the sound."}},
      .factory = factory_of<FieldTalkers>(),
      .terms = {"sound source separation", "SSS", "speaker extraction",
                "multichannel Wiener filter"}};
}

}  // namespace earfield
