// FIR filters from a sound file: one for all channels, one for each, or a matrix.

#include <numeric>

#include "engine/dsp/long_convolver.h"
#include "engine/graph/node.h"
#include "engine/io/sound_file.h"

namespace earfield {
namespace {

/// Over all the filters, or all the inputs if those are more.
constexpr double kMostConvolvedTaps = 64e6;
/// How far a resampled tap spreads, in samples at the lower rate.
constexpr int kResamplerReach = 128;

Parameters convolve_parameters() {
  return {{.name = "file",
           .form = Form::file,
           .required = true,
           .help = "Impulse responses, at their own gain: one for all channels, one for each, or a "
                   "matrix, with all those from the first input first (LL, LR, RL, RR)."},
          {.name = "outputs",
           .form = Form::integer,
           .least = 1,
           .most = kMostChannels,
           .help = "Takes the file as a matrix with so many outputs. Unset, it is one only if it "
                   "has more channels than the input."},
          {.name = "latency",
           .measure = Measure::duration,
           .preset = "0",
           .least = 0,
           .most = 10,
           .help = "A delay in the filters that is to be made up for, as of linear-phase ones."}};
}

struct Responses {
  RowBuffer taps;
  int latency = 0;
};

/// At another rate a first tap spreads to before itself, and cutting that off would colour it.
Responses resampled(const Sound& sound, int rate) {
  const int period = sound.rate / std::gcd(sound.rate, rate);
  const int reach = kResamplerReach * std::max(1, (sound.rate + rate - 1) / rate);
  const int lead = (reach + period - 1) / period * period;
  Sound padded{sound.rate, RowBuffer(sound.samples.count(), lead + sound.samples.width() + reach)};
  for (int c = 0; c < sound.samples.count(); ++c)
    std::ranges::copy(sound.samples.row(c), padded.samples[c] + lead);
  return {resample_responses(padded, rate),
          static_cast<int>(std::int64_t{lead} * rate / sound.rate)};
}

Responses responses_for(const Setup& setup) {
  const File file = File::named(setup.args, "file");
  const SoundReader header(file);
  const double seconds = static_cast<double>(header.frames()) / header.rate();
  if (seconds * std::max<double>(setup.rate, header.rate()) *
          std::max(header.channels(), setup.in[0].size()) >
      kMostConvolvedTaps)
    fail("{} is too long: the limit is {:.0f} taps in all", file.name(), kMostConvolvedTaps);
  Sound sound = read_sound(file);
  check_responses(sound, file);
  if (sound.rate == setup.rate) return {std::move(sound.samples)};
  Responses responses = resampled(sound, static_cast<int>(std::lround(setup.rate)));
  if (setup.realtime)
    setup.warn(setup.args.locate(
        "file", fmt::format("{} is at {} Hz, and resampling it adds {:.1f} ms of latency",
                            file.name(), sound.rate, 1000 * responses.latency / setup.rate)));
  return responses;
}

LongConvolver::Shape routing(const Setup& setup, int filters) {
  const int inputs = setup.in[0].size();
  LongConvolver::Shape shape{inputs, inputs, setup.tick};
  if (!setup.args.has("outputs") && (filters == 1 || filters == inputs)) {
    for (int c = 0; c < inputs; ++c) shape.routes.push_back({c, c, c % filters});
    return shape;
  }
  const std::string has = "the file has " + counted(filters, "filter");
  if (setup.args.has("outputs")) {
    shape.outputs = setup.args.integer("outputs");
    if (filters % shape.outputs != 0)
      setup.args.refuse("outputs",
                        fmt::format("{}, which {} outputs cannot share", has, shape.outputs));
    setup.require_channels(
        filters / shape.outputs, "outputs",
        fmt::format("{}, for {}", has, counted(filters / shape.outputs, "input")));
  } else if (filters % inputs != 0) {
    setup.require_channels(filters, "file", has + ": give one, one for each, or as many from each");
  }
  shape.outputs = filters / inputs;
  for (int output = 0; output < shape.outputs; ++output) {
    for (int input = 0; input < inputs; ++input)
      shape.routes.push_back({input, output, input * shape.outputs + output});
  }
  return shape;
}

class Convolve final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    Responses responses;
    try {
      responses = responses_for(setup);
    } catch (const UserError& error) {
      setup.args.refuse("file", error.what());
    }
    const RowBuffer& taps = responses.taps;
    LongConvolver::Shape shape = routing(setup, taps.count());
    std::erase_if(shape.routes, [&](const LongConvolver::Route& route) {
      return peak_of(taps.rows().slice(route.filter, 1)) == 0;
    });
    convolver_.emplace(taps.rows(), shape);
    if (shape.outputs != shape.inputs) setup.out[0] = Stream::plain(shape.outputs);
    const auto delay = static_cast<int>(std::lround(setup.args.number("latency") * setup.rate));
    if (delay >= taps.width())
      setup.args.refuse(
          "latency",
          fmt::format("'latency' is {:g} s, longer than the filters; give a unit, as in 64samples",
                      setup.args.number("latency")));
    return {.latency = responses.latency + delay, .warm_up = taps.width()};
  }

  void process(const Tick& tick) noexcept override { convolver_->process(tick.in[0], tick.out[0]); }

 private:
  std::optional<LongConvolver> convolver_;
};

}  // namespace

NodeType convolve_type() {
  return {.name = "convolve",
          .summary = "Applies long FIR filters, or a matrix of them, with no added latency.",
          .inputs = {{"in", {Domain::time}}},
          .outputs = {{"out", {Domain::time}}},
          .parameters = convolve_parameters(),
          .factory = factory_of<Convolve>(),
          .terms = {"convolution", "impulse response", "IR", "reverb", "room correction",
                    "true stereo"}};
}

}  // namespace earfield
