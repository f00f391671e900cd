// Sources to loudspeakers in any layout, by vector-base amplitude panning.

#include "engine/dsp/delay_line.h"
#include "engine/graph/channel_labels.h"
#include "engine/graph/node.h"
#include "faust/kernels.h"
#include "nodes/binaural/head_axes.h"
#include "nodes/binaural/propagation.h"
#include "nodes/loudspeakers/vbap.h"

namespace earfield {
namespace {

constexpr double kNearestSourceMetres = 0.25;

Parameters pan_parameters() {
  return {
      {.name = "layout",
       .form = Form::text,
       .help = "The loudspeakers: `stereo`, `5.1`, `7.1.4` and the like, or as in `FL+FC+FR`. "
               "The LFE gets only a source that is one."},
      {.name = "directions", .form = Form::directions, .help = "Or their directions."},
      {.name = "positions",
       .form = Form::points,
       .help = "Or their positions. Those nearer the seat are delayed and turned down to match."},
      {.name = "seat",
       .form = Form::point,
       .help = "Where positions are seen from. Unset, as in 'hrtf'."}};
}

std::vector<Channel> loudspeakers_of(const Arguments& args, Vec3 seat) {
  const std::string given = args.one_of({"layout", "directions", "positions"});
  if (given.empty()) args.refuse("it needs a 'layout', 'directions' or 'positions'");
  std::vector<Vec3> vectors = args[given].vectors;
  Names labels(vectors.size());
  try {
    if (given == "layout")
      vectors = speaker_directions(labels = speakers_in_layout(args.text(given)));
  } catch (const UserError& error) {
    args.refuse(given, error.what());
  }
  std::vector<Channel> channels;
  for (std::size_t s = 0; s < vectors.size(); ++s) {
    const Place place{given == "positions" ? Place::Kind::position : Place::Kind::direction,
                      vectors[s]};
    const double distance = norm(place.seen_from(seat));
    if (distance < 0.1 || distance > 100)
      args.refuse(given, fmt::format("loudspeaker {} must be 0.1 to 100 m from the seat", s + 1));
    for (std::size_t other = 0; other < s; ++other) {
      if (!is_lfe(labels[s]) && !is_lfe(labels[other]) &&
          norm(unit(place.seen_from(seat)) - unit(channels[other].place.seen_from(seat))) <
              radians(1))
        args.refuse(given,
                    fmt::format("loudspeakers {} and {} are in one direction", other + 1, s + 1));
    }
    channels.push_back(Channel::source(place));
    channels.back().label = labels[s];
  }
  if (std::ranges::all_of(labels, is_lfe)) args.refuse(given, "it needs a loudspeaker to pan to");
  return channels;
}

class Pan final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    setup.require_places();
    sources_ = setup.in[0].channels;
    seat_ = setup.args.has("seat") ? setup.args.vector("seat") : setup.in[0].seat.value_or(Vec3{});
    setup.out[0] = {.channels = loudspeakers_of(setup.args, seat_), .seat = seat_};
    int history = set_up_feeds(setup);
    const int count = setup.in[0].size();
    if (std::ranges::any_of(sources_,
                            [](const Channel& source) { return source.place.is_position(); })) {
      propagation_.emplace(Propagation::Options{count, setup.tick, setup.rate, setup.speed_of_sound,
                                                kNearestSourceMetres, true});
      history += propagation_->longest_delay(Propagation::kFarthest);
    }
    input_latency_ = setup.input_latency;
    axes_ = ArrayAxes(setup, 0);
    places_.resize(count);
    distances_.resize(count);
    glides_.assign(count * feeds_.size(), Glide(setup.frames_per_second(setup.in[0])));
    gains_.resize(feeds_.size());
    fade_ = linear_fade(setup.tick);
    ramp_ = ones_ = Floats(setup.tick, 1);
    return {.latency = propagation_ ? propagation_->latency() : 0, .warm_up = history};
  }

  void process(const Tick& tick) noexcept override {
    for (std::size_t s = 0; s < sources_.size(); ++s) {
      places_[s] = sources_[s].place_at(tick.index, input_latency_);
      distances_[s] =
          places_[s].is_position() ? norm(places_[s].seen_from(seat_)) : Propagation::kNoDistance;
    }
    const ConstRows in = propagation_ ? propagation_->process(tick.in[0], distances_) : tick.in[0];
    const Rows out = tick.out[0];
    const Rotation to_world = axes_.from_world(tick).inverse();
    out.clear();
    for (int s = 0; s < in.count; ++s) {
      if (lfe_ && is_lfe(sources_[s].label)) {
        kernels().multiply_add(in[s], ones_.data(), out[*lfe_], out.width);
      } else {
        add_panned(s, in[s], to_world * unit(places_[s].seen_from(seat_)), out);
      }
    }
    line_.push(out);
    for (const Feed& feed : feeds_)
      kernels().scale(line_.now(feed.channel) - feed.delay_samples, feed.gain, out[feed.channel],
                      out.width);
  }

 private:
  struct Feed {
    int channel;
    int delay_samples;
    float gain;
  };

  /// Returns the longest delay.
  int set_up_feeds(const Setup& setup) {
    const std::vector<Channel>& all = setup.out[0].channels;
    const auto distance = [&](const Channel& own) { return norm(own.place.seen_from(seat_)); };
    const double farthest = distance(std::ranges::max(all, {}, distance));
    std::vector<Vec3> directions;
    for (int c = 0; c < std::ssize(all); ++c) {
      if (is_lfe(all[c].label)) {
        lfe_ = lfe_.value_or(c);
        continue;
      }
      const double seconds = (farthest - distance(all[c])) / setup.speed_of_sound;
      feeds_.push_back({c, static_cast<int>(std::lround(seconds * setup.rate)),
                        static_cast<float>(distance(all[c]) / farthest)});
      directions.push_back(unit(all[c].place.seen_from(seat_)));
    }
    vbap_.emplace(directions);
    const int longest = std::ranges::max(feeds_, {}, &Feed::delay_samples).delay_samples;
    line_ = DelayLine(setup.out[0].size(), longest, setup.tick);
    return longest;
  }

  void add_panned(int source, const float* samples, Vec3 direction, Rows out) noexcept {
    vbap_->gains(direction, gains_);
    for (std::size_t f = 0; f < feeds_.size(); ++f) {
      const auto [from, to] = glides_[source * feeds_.size() + f].towards(gains_[f]);
      if (from == 0 && to == 0) continue;
      kernels().ramp(ones_.data(), from, to, fade_.data(), ramp_.data(), out.width);
      kernels().multiply_add(samples, ramp_.data(), out[feeds_[f].channel], out.width);
    }
  }

  std::vector<Channel> sources_;
  Vec3 seat_;
  int input_latency_ = 0;
  ArrayAxes axes_;
  std::vector<Place> places_;
  std::vector<double> distances_;
  std::optional<Propagation> propagation_;
  std::optional<Vbap> vbap_;
  std::vector<Feed> feeds_;
  std::optional<int> lfe_;
  /// For each source and feed.
  std::vector<Glide> glides_;
  DelayLine line_;
  Floats gains_;
  Floats fade_;
  Floats ones_;
  Floats ramp_;
};

}  // namespace

NodeType pan_type() {
  return {
      .name = "pan",
      .summary = "Pans sources onto loudspeakers in any layout, at constant power.",
      .inputs = {{"in", {Domain::time}, "Sources or beams."}},
      .outputs = {{"out", {Domain::time}, "A feed for each loudspeaker, placed where that is."}},
      .parameters = pan_parameters(),
      .factory = factory_of<Pan>(),
      .terms = {"VBAP", "vector-base amplitude panning", "surround", "speakers", "dome"}};
}

}  // namespace earfield
