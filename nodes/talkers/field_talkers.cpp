// Tracked talkers as the receivers of a FieldDecoder: each hears a sector that moves with it.

#include "engine/graph/node.h"
#include "nodes/field/field_decoder.h"
#include "nodes/talkers/tune.h"

namespace earfield {
namespace {

class FieldTalkers final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    const Stream& talkers = setup.in[2];
    if (!talkers.has_places() || talkers.framing != setup.in[0].framing || talkers.mount != setup.in[0].mount ||
        !std::ranges::all_of(talkers.channels, [](const Channel& c) { return c.track != nullptr; }))
      setup.args.refuse("'talkers' must come from a 'track-talkers' on the same map");
    talkers_ = setup.out[0].channels = talkers.channels;
    decoder_.emplace(setup, FieldDecoder::Options{.outputs = talkers.size(), .first_weights = 3});
    const int directions = decoder_->model().grid().size();
    claims_ = RowBuffer(directions, talkers.size());
    glides_.assign(directions * talkers.size(), Glide(setup.frames_per_second(setup.in[0])));
    latency_ = setup.input_latency;
    width_ = setup.live("width");
    return kInstant;
  }

  void process(const Tick& tick) noexcept override {
    const DirectionGrid& grid = decoder_->model().grid();
    const double width = width_.get();
    claims_.rows().clear();
    for (int c = 0; c < claims_.width(); ++c) {
      if (talkers_[c].presence_at(tick.index, latency_) == Presence::absent) continue;
      const Vec3 centre = grid.folded(talkers_[c].place_at(tick.index, latency_).vector);
      for (int q = 0; q < grid.size(); ++q)
        claims_[q][c] = static_cast<float>(sector_window(grid.directions[q], centre, width) * std::exp(-tall_degrees(grid.directions[q], centre) / TUNE(TD, 2)));
    }
    for (int q = 0; q < grid.size(); ++q) {
      float sum = 1e-37F;
      for (float v : claims_.row(q)) sum += v;
      for (int c = 0; c < claims_.width(); ++c) {
        const Vec3 centre = grid.folded(talkers_[c].place_at(tick.index, latency_).vector);
        const double share = claims_[q][c] / sum * sector_window(grid.directions[q], centre, width);
        std::ranges::fill(decoder_->response(c, q).row(0), glides_[q * claims_.width() + c].towards(share).to);
      }
    }
    decoder_->process(tick, tick.out[0]);
  }

 private:
  std::optional<FieldDecoder> decoder_;
  std::vector<Channel> talkers_;
  RowBuffer claims_;
  std::vector<Glide> glides_;
  int latency_ = 0;
  Live width_;
};

}  // namespace

NodeType field_talkers_type() {
  return {.name = "field-talkers",
          .summary = "Separates the tracked talkers from a mapped sound field.",
          .inputs = {FieldDecoder::ports()[0],
                     FieldDecoder::ports()[1],
                     {"talkers", {Domain::bands}, "From a 'track-talkers'."}},
          .outputs = {{"out", {Domain::spectrum}, "Each talker as it is at the array, with its path."}},
          .parameters = {{.name = "width",
                          .measure = Measure::angle,
                          .preset = "50deg",
                          .least = 10,
                          .most = 360,
                          .live = true,
                          .help = "Of a talker's sector. Where two overlap, the nearer talker has the sound."}},
          .factory = factory_of<FieldTalkers>(),
          .terms = {"sound source separation", "SSS", "speaker extraction", "multichannel Wiener filter"}};
}

}  // namespace earfield
