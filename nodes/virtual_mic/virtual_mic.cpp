// The virtual microphone (Jinzai et al. 2023). If one source rules each bin, the phase changes
// in a straight line along the pair's axis, so it is known at places where there is no microphone.

#include <optional>

#include "engine/graph/node.h"
#include "nodes/virtual_mic/microphone_pair.h"

namespace earfield {

namespace {

/// The spacing in free air that gives a head's greatest time difference, 0.66 ms.
constexpr double kEarSpacing = 0.2264;
constexpr double kHeadRadius = 0.0875;

/// The time constant over which the slope of the phase difference is averaged.
constexpr double kSlopeSeconds = 0.02;

Parameters virtual_mic_parameters() {
  return {
      {.name = "spacing",
       .measure = Measure::length,
       .least = 0,
       .most = 1,
       .help = "Between the microphones, the left one first. Unset, it is read from the array."},
      {.name = "alpha",
       .least = -64,
       .most = 64,
       .help = "The distance between the two outputs, in spacings. Unset, what gives a head's time "
               "differences: 8 for 2.83 cm."},
      {.name = "centred",
       .form = Form::flag,
       .preset = "true",
       .help = "Moves both microphones outwards alike. Otherwise the first stays, as in the paper, "
               "and sounds from one side come early."},
      {.name = "at",
       .form = Form::numbers,
       .least = -64,
       .most = 64,
       .help = "In place of `alpha`, an output at each of these places: 0 is the first microphone "
               "and 1 the second."},
      {.name = "beta",
       .preset = "1",
       .least = -10,
       .most = 20,
       .live = true,
       .help = "How amplitudes are averaged between the microphones: 0 harmonically, 1 "
               "geometrically, 2 arithmetically."},
      {.name = "aliasing",
       .form = Form::choice,
       .preset = "unwrap",
       .choices = {"unwrap", "wrap"},
       .help = "Where half a wavelength is under the spacing, takes the phase that agrees with the "
               "lower bins, or as in the paper the smallest."},
      {.name = "shadow",
       .preset = "0",
       .least = 0,
       .most = 1,
       .live = true,
       .help = "How much of a spherical head's level differences to add."},
  };
}

/// The power gain at an ear of a spherical head (Brown and Duda 1998), over that for a wave from
/// the front. `facing` is the cosine of the wave's angle to the ear, and `size` is ka / 2.
float head_shadow(float facing, float size) {
  const auto power = [=](float angle) {
    const float treble = 1.05F + 0.95F * std::cos(1.2F * angle);
    return 1 + treble * treble * size * size;
  };
  return power(std::acos(facing)) / power(std::numbers::pi_v<float> / 2);
}

/// The two microphones' positions.
std::array<Vec3, 2> ends_of(const Setup& setup) {
  const Arguments& args = setup.args;
  std::array<Vec3, 2> ends;
  if (args.has("spacing")) {
    ends = {args.number("spacing") / 2 * kLeft, -args.number("spacing") / 2 * kLeft};
  } else if (setup.in[0].all(Channel::Role::microphone)) {
    ends = {setup.in[0].channels[0].microphone.position,
            setup.in[0].channels[1].microphone.position};
  } else {
    args.refuse("it needs the microphones' 'spacing', or an 'array' on the input node");
  }
  if (norm(ends[1] - ends[0]) < 0.001)
    args.refuse("spacing",
                "microphones under 1 mm apart hear no difference in time; give their real spacing");
  return ends;
}

std::vector<double> places_of(const Arguments& args, double spacing) {
  if (args.one_of({"alpha", "at"}) == "at") return args["at"].numbers;
  const double alpha = args.has("alpha") ? args.number("alpha") : kEarSpacing / spacing;
  const double first = args.flag("centred") ? (1 - alpha) / 2 : 0;
  return {first, first + alpha};
}

class VirtualMic final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    setup.require_channels(2, "",
                           "a virtual microphone is made from two; 'pick' them on the input node");
    const auto [first, second] = ends_of(setup);
    const double spacing = norm(second - first);
    places_ = places_of(setup.args, spacing);
    setup.out[0].channels.clear();
    for (const double place : places_) {
      setup.out[0].channels.push_back({.role = Channel::Role::microphone,
                                       .microphone = {between(first, second, place)},
                                       .index = setup.out[0].size()});
    }

    const Framing& framing = setup.in[0].framing;
    const double wavenumber_step =
        radians(360) * setup.rate / framing.window / setup.speed_of_sound;
    pair_.emplace(framing.bins(), wavenumber_step * spacing,
                  setup.args.choice<MicrophonePair::Aliasing>("aliasing"),
                  forgetting_factor(kSlopeSeconds * setup.frames_per_second(setup.in[0])));
    bins_ = framing.bins();
    head_step_ = static_cast<float>(wavenumber_step * kHeadRadius / 2);
    beta_ = setup.live("beta");
    shadow_ = setup.live("shadow");
    return {.latency = 0, .warm_up = static_cast<int>(5 * kSlopeSeconds * setup.rate)};
  }

  void process(const Tick& tick) noexcept override {
    const auto beta = static_cast<float>(beta_.get());
    const auto shadow = static_cast<float>(shadow_.get());
    const double middle = (places_.front() + places_.back()) / 2;
    pair_->analyse(tick.in[0]);
    for (int c = 0; c < std::ssize(places_); ++c) {
      const Rows spectrum = tick.out[0].slice(2 * c, 2);
      pair_->synthesise(static_cast<float>(places_[c]), beta, spectrum);
      if (shadow > 0) shade(places_[c] < middle ? 1 : -1, shadow, spectrum);
    }
  }

 private:
  void shade(float side, float amount, Rows spectrum) const {
    for (int bin = 0; bin < bins_; ++bin) {
      const float gain =
          std::pow(head_shadow(side * pair_->lateral(bin), head_step_ * static_cast<float>(bin)),
                   amount / 2);
      spectrum.re(0)[bin] *= gain;
      spectrum.im(0)[bin] *= gain;
    }
  }

  std::optional<MicrophonePair> pair_;
  std::vector<double> places_;
  int bins_ = 0;
  float head_step_ = 0;
  Live beta_;
  Live shadow_;
};

}  // namespace

NodeType virtual_mic_type() {
  return {.name = "virtual-mic",
          .summary = "Makes microphones between or beyond a close pair (Jinzai et al. 2023).",
          .inputs = {{"in", {Domain::spectrum}, "Two microphones."}},
          .outputs = {{"out", {Domain::spectrum}, "Microphones, with their positions."}},
          .parameters = virtual_mic_parameters(),
          .factory = factory_of<VirtualMic>(),
          .terms = {"virtual microphone", "ITD", "stereo widening"}};
}

}  // namespace earfield
