// Blind source separation (Niwa et al. 2009). The sound meets one matrix in each bin; that is
// learnt from the whole file beforehand, or again and again from the latest few seconds.

#include "engine/dsp/float_hygiene.h"
#include "engine/graph/node.h"
#include "nodes/ica/delay_census.h"
#include "nodes/ica/online_separation.h"
#include "nodes/ica/separate_arguments.h"

namespace earfield {

namespace {

using Model = OnlineSeparation::Model;

/// A learning pass holds no more spectra than this, however long the file is.
constexpr double kMostBytes = 768e6;
constexpr int kMostFrames = 2000;
constexpr int kFewestFrames = 32;

/// Beside the microphones, it holds the components twice: whitened, and as they are steered.
int most_frames(const Setup& setup, const SeparationOptions& options) {
  const int microphones = setup.in[0].size();
  const double fit = kMostBytes / (8.0 * (microphones + 2 * options.most_components(microphones)) *
                                   setup.in[0].framing.bins());
  if (fit < kFewestFrames) setup.args.refuse("so many microphones need a shorter window");
  return static_cast<int>(std::min<double>(fit, kMostFrames));
}

Model learn_from_whole(const Setup& setup, SeparationOptions options) {
  const Stream& in = setup.in[0];
  FrameSampler sampler(in.size(), in.framing.bins(), most_frames(setup, options));
  std::optional<DelayCensus> census;
  if (options.sources == 0 && !(options.geometry && options.geometry->region))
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

  if (const int living = living_microphone(options.microphone, dead_microphones(sampler.frames()));
      options.projection == SeparationOptions::Projection::microphone &&
      living != options.microphone) {
    setup.warn(
        fmt::format("microphone {} is dead, so the sources are given as microphone {} hears them",
                    options.microphone + 1, living + 1));
    options.microphone = living;
  }

  const FlushDenormals flush;
  options.progress = [&](double done) { setup.recording.progress("Separating", done); };
  const Separation separation = separate(sampler.frames(), options, *setup.learning_workers());
  if (options.sources == 0 && options.clusters == 0)
    setup.warn(fmt::format("it counted {}; if that is wrong, set 'sources'",
                           counted(std::ssize(separation.energies), "source")));
  return {separation.bin_matrix(), separation.places};
}

/// Every output has an equal share of one microphone, and is at the front.
Model unlearnt(const SeparationOptions& options, const Stream& in) {
  const int outputs = options.clusters > 0 ? options.clusters : options.sources;
  Model model{{outputs, in.size(), in.framing.bins()}, {}};
  for (int out = 0; out < outputs; ++out)
    std::fill_n(model.filters.entry(out, options.microphone), in.framing.bins(),
                1.0F / static_cast<float>(outputs));
  if (const auto& geometry = options.geometry)
    model.places.assign(outputs, geometry->region ? geometry->array.centre() + kFront : kFront);
  return model;
}

class Separate final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    SeparationOptions options = separation_options(setup);
    const std::string& learning = setup.args.text("learning");
    if (learning == "batch" && setup.realtime)
      setup.args.refuse("learning", "a live rig has no whole file to learn from; use 'online'");
    if (learning != "online" && setup.recording.open) {
      model_ = setup.learn([&] { return learn_from_whole(setup, options); });
    } else {
      start_online(setup, options);
    }

    setup.out[0].channels.assign(model_.filters.outputs(), {});
    if (options.geometry) describe_places(setup, *options.geometry);
    return kInstant;
  }

  void process(const Tick& tick) noexcept override {
    const Model& model = online_ ? online_->advance(tick.in[0]) : model_;
    model.filters.apply(tick.in[0], tick.out[0], tick.workers);
    if (guard_) guard_->apply(tick.in[0], model.references, tick.out[0]);
    for (std::size_t c = 0; c < tracks_.size(); ++c)
      tracks_[c]->publish(tick.index, {kind_, model.places[c]}, frame_ticks_);
  }

  bool warm() const noexcept override { return !online_ || online_->converged(); }

 private:
  void describe_places(Setup& setup, const Geometry& geometry) {
    Stream& out = setup.out[0];
    kind_ = geometry.kind();
    if (kind_ == Place::Kind::position) out.seat = seat_among(geometry.array, model_.places);
    for (int c = 0; c < out.size(); ++c) {
      out.channels[c] = Channel::source({kind_, model_.places[c]});
      out.channels[c].located = true;
      if (!online_) continue;
      out.channels[c].track = tracks_.emplace_back(setup.make_track(out.channels[c].place));
      tracks_.back()->course.path = std::hash<std::string>()(setup.name) + c;
    }
    frame_ticks_ = setup.ticks_in_frame(setup.in[0]);
  }

  /// The middle of the microphones, at the sources' height.
  static Vec3 seat_among(const MicArray& array, const std::vector<Vec3>& sources) {
    Vec3 seat{array.centre().x, array.centre().y, 0};
    for (const Vec3 source : sources) seat.z += source.z / static_cast<double>(sources.size());
    return seat;
  }

  void start_online(const Setup& setup, SeparationOptions options) {
    if (options.sources == 0) {
      options.sources = 2;
      if (setup.realtime)
        setup.warn(setup.args.locate("", "taking 2 sources; say how many with 'sources'"));
    }
    if (setup.recording.file == "-" && setup.args.text("learning") != "online")
      setup.warn(setup.args.locate("", "a pipe cannot be read twice, so it learns online"));
    options.iterations = (options.iterations + OnlineSeparation::kUpdatesToConverge - 1) /
                         OnlineSeparation::kUpdatesToConverge;
    const auto frames = [&](std::string_view name) {
      return static_cast<int>(
          std::ceil(setup.args.number(name) * setup.frames_per_second(setup.in[0])));
    };
    const int kept = std::min(frames("memory"), most_frames(setup, options) / 2);
    if (const int components = options.most_components(setup.in[0].size()); kept < 2 * components) {
      setup.args.refuse(
          "memory",
          fmt::format("'memory' holds {}, too few for {}; lengthen it, or shorten the window",
                      counted(kept, "frame"), counted(components, "component")));
    }
    if (kept < frames("memory")) {
      setup.warn(setup.args.locate(
          "memory",
          fmt::format("with this window and these microphones, 'memory' is cut to {:.1f} s",
                      kept / setup.frames_per_second(setup.in[0]))));
    }
    model_ = unlearnt(options, setup.in[0]);
    guard_.emplace(setup.in[0].framing.bins());
    online_.emplace(
        options, model_, setup.in[0].framing.bins(),
        OnlineSeparation::Schedule{kept, std::min(kept, frames("update")), setup.background()});
  }

  Model model_;
  std::optional<OnlineSeparation> online_;
  std::optional<OvershootGuard> guard_;
  Place::Kind kind_ = Place::Kind::direction;
  std::vector<std::shared_ptr<Track>> tracks_;
  int frame_ticks_ = 0;
};

}  // namespace

NodeType separate_type() {
  return {
      .name = "separate",
      .summary =
          "Separates sources blindly and, given the array, says where each is (Niwa et al. 2009).",
      .inputs = {{"in", {Domain::spectrum}, "Two or more microphones."}},
      .outputs = {{"out", {Domain::spectrum}, "The sources, strongest first."}},
      .parameters = separate_parameters(),
      .factory = factory_of<Separate>(),
      .terms = {"ICA", "FD-ICA", "BSS", "blind source separation", "AuxIVA", "ILRMA", "demixing",
                "permutation alignment"}};
}

}  // namespace earfield
