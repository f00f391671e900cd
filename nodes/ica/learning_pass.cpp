#include "nodes/ica/learning_pass.h"

#include "nodes/ica/delay_census.h"
#include "nodes/ica/separate_arguments.h"

namespace earfield {
namespace {

/// A learning pass holds no more spectra than this, however long the file is.
constexpr double kMostBytes = 768e6;
constexpr int kMostFrames = 2000;
constexpr int kFewestFrames = 32;

}  // namespace

int most_frames(const Setup& setup, const SeparationOptions& options) {
  const int microphones = setup.in[0].size();
  const double fit = kMostBytes / (8.0 * (microphones + 2 * options.most_components(microphones)) *
                                   setup.in[0].framing.bins());
  if (fit < kFewestFrames) setup.args.refuse("so many microphones need a shorter window");
  return static_cast<int>(std::min<double>(fit, kMostFrames));
}

Spectrogram sample_microphones(const Setup& setup, SeparationOptions& options) {
  const Stream& in = setup.in[0];
  FrameSampler sampler(in.size(), in.framing.bins(), most_frames(setup, options));
  std::optional<DelayCensus> census;
  if (options.sources == 0 && !tells_positions(options))
    census.emplace(in.size(), in.framing, setup.rate);
  setup.preview([&](ConstRows frame) {
    sampler.add(frame);
    if (census) census->add(frame);
    return true;
  });
  if (census) options.heard_apart = census->count();
  if (options.heard_apart > in.size())
    setup.warn(
        fmt::format("there seem to be {} sources, and it can separate only as many as there are "
                    "microphones; the graph 'talkers' takes more",
                    *options.heard_apart));
  if (sampler.frames().frames() > 0 && sampler.frames().frames() < kFewestFrames)
    setup.warn(setup.args.locate(
        "", "there is too little sound to learn from; a shorter window would help"));
  return std::move(sampler).frames();
}

void avoid_dead_microphone(const Setup& setup, const Spectrogram& microphones,
                           SeparationOptions& options) {
  const int living = living_microphone(options.microphone, dead_microphones(microphones));
  if (options.projection != SeparationOptions::Projection::microphone ||
      living == options.microphone)
    return;
  setup.warn(
      fmt::format("microphone {} is dead, so the sources are given as microphone {} hears them",
                  options.microphone + 1, living + 1));
  options.microphone = living;
}

void warn_of_count(const Setup& setup, int sources) {
  setup.warn(
      fmt::format("it counted {}; if that is wrong, set 'sources'", counted(sources, "source")));
}

void describe_located(Stream& stream, const Geometry& geometry, const std::vector<Vec3>& places) {
  // The seat is in the middle of the microphones, at the sources' height.
  Vec3 seat{geometry.array.centre().x, geometry.array.centre().y, 0};
  for (int c = 0; c < stream.size(); ++c) {
    stream.channels[c] = Channel::source({geometry.kind(), places[c]});
    stream.channels[c].located = true;
    seat.z += places[c].z / static_cast<double>(places.size());
  }
  if (geometry.kind() == Place::Kind::position) stream.seat = seat;
}

}  // namespace earfield
