// Blind source separation (Niwa et al. 2009). The sound meets one matrix in each bin; that is
// learnt from the whole file beforehand, or again and again from the latest few seconds.

#include "engine/dsp/float_hygiene.h"
#include "engine/graph/node.h"
#include "nodes/ica/learning_pass.h"
#include "nodes/ica/online_separation.h"
#include "nodes/ica/separate_arguments.h"

namespace earfield {

namespace {

using Model = OnlineSeparation::Model;

Model learn_from_whole(const Setup& setup, SeparationOptions options) {
  const Spectrogram microphones = sample_microphones(setup, options);
  avoid_dead_microphone(setup, microphones, options);
  const FlushDenormals flush;
  options.progress = [&](double done) { setup.recording.progress("Separating", done); };
  const Separation separation = separate(microphones, options, *setup.learning_workers());
  if (options.sources == 0 && options.clusters == 0)
    warn_of_count(setup, static_cast<int>(separation.energies.size()));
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
    describe_located(out, geometry, model_.places);
    for (int c = 0; online_ && c < out.size(); ++c) {
      out.channels[c].track = tracks_.emplace_back(setup.make_track(out.channels[c].place));
      tracks_.back()->course.path = std::hash<std::string>()(setup.name) + c;
    }
    frame_ticks_ = setup.ticks_in_frame(setup.in[0]);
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
