// The steps of `separate` as nodes of their own (Niwa et al. 2009). Each learns from the whole file
// beforehand. Its edge carries the components as they then stand, and all that has been learnt.

#include "engine/dsp/float_hygiene.h"
#include "engine/graph/bypass.h"
#include "engine/graph/node.h"
#include "nodes/ica/learning_pass.h"
#include "nodes/ica/separate_arguments.h"
#include "nodes/ica/separation_steps.h"

namespace earfield {

struct SeparationLesson {
  enum class Step { subspace, demix, align_permutations, cluster_phases, locate, project_back };

  std::shared_ptr<const Spectrogram> microphones;
  SeparationSteps steps;
  /// What the steps so far have chosen.
  SeparationOptions options;
  /// From the edge's channels back to the microphones.
  PerBin mixing;
  Step last = Step::subspace;
};

namespace {

using Lesson = SeparationLesson;

const Names& step_names() {
  static const Names names{"subspace",       "demix",  "align-permutations",
                           "cluster-phases", "locate", "project-back"};
  return names;
}

/// What a step makes of its input.
struct StepResult {
  std::shared_ptr<const Lesson> lesson;
  /// From the microphones to its output; empty if the sound passes unchanged.
  PerBin filters;
  std::vector<Vec3> places;
};

/// Changes the lesson, and returns the result less that.
using TakeStep = StepResult (*)(const Setup& setup, Lesson& lesson, Workers& workers);

StepResult give_sources(Lesson& lesson, Workers& workers) {
  auto [demixing, mixing] = lesson.steps.independent(workers);
  for (Eigen::MatrixXcf& rows : demixing) rows = rows.topRows(lesson.steps.sources()).eval();
  lesson.mixing = std::move(mixing);
  return {.filters = std::move(demixing)};
}

Lesson first_lesson(const Setup& setup, Workers& workers) {
  if (!setup.recording.open && !setup.recording.dry_run)
    setup.args.refuse("it learns from a whole file; on a rig or a pipe, use 'separate'");
  SeparationOptions options = array_options(setup);
  options.background = setup.args.integer("background");
  options.keep_microphones = setup.args.flag(Bypass::kParameter);
  if (!setup.recording.open && options.sources == 0) options.sources = 2;
  const auto microphones = std::make_shared<Spectrogram>(
      setup.recording.open ? sample_microphones(setup, options)
                           : Spectrogram(setup.in[0].size(), setup.in[0].framing.bins(), 1));
  const SeparationSteps steps(*microphones, options, workers);
  if (options.sources == 0) warn_of_count(setup, steps.sources());
  const int count = microphones->channels();
  return {microphones, steps, options,
          PerBin(microphones->bins(), Eigen::MatrixXcf::Identity(count, count))};
}

StepResult take_subspace(const Setup& /*setup*/, Lesson& lesson, Workers& /*workers*/) {
  lesson.mixing = lesson.steps.principal().mixing;
  return {.filters = lesson.steps.principal().demixing};
}

StepResult take_demix(const Setup& setup, Lesson& lesson, Workers& workers) {
  read_demixing(setup.args, lesson.options);
  lesson.steps.demix(lesson.options, workers);
  return give_sources(lesson, workers);
}

StepResult take_alignment(const Setup& setup, Lesson& lesson, Workers& workers) {
  const bool by_bin = lesson.options.method == SeparationOptions::Method::fdica;
  const double usual = by_bin ? 0 : SeparationSteps::kAlignedBandHertz;
  lesson.steps.align(setup.args.has("band") ? setup.args.number("band") : usual, lesson.options,
                     workers);
  return give_sources(lesson, workers);
}

StepResult take_clustering(const Setup& setup, Lesson& lesson, Workers& workers) {
  SeparationOptions& options = lesson.options;
  options.grouping = SeparationOptions::Grouping::k_means;
  options.clusters = setup.args.has("clusters") ? setup.args.integer("clusters") : 0;
  options.seed = setup.args.integer("seed");
  check_k_means(setup, options);
  lesson.steps.cluster(options, workers);
  return {};
}

StepResult take_location(const Setup& setup, Lesson& lesson, Workers& workers) {
  SeparationOptions& options = lesson.options;
  if (!options.geometry) setup.args.refuse("it needs an 'array' on the input node");
  options.location = setup.args.choice<SeparationOptions::Location>("method");
  if (options.location == SeparationOptions::Location::centroid &&
      options.grouping == SeparationOptions::Grouping::none)
    setup.args.refuse("method", "there are centroids only after a 'cluster-phases'");
  lesson.steps.locate(options, workers);
  return {};
}

StepResult take_projection(const Setup& setup, Lesson& lesson, Workers& workers) {
  using enum SeparationOptions::Projection;
  SeparationOptions& options = lesson.options;
  const bool located = setup.in[0].lesson->last == Lesson::Step::locate;
  read_projection(setup.args, lesson.microphones->channels(),
                  located && tells_positions(options) ? nearest : microphone, options);
  if (options.projection == nearest && !located)
    setup.args.refuse("projection", "finding the nearest microphone needs a 'locate' before it");
  avoid_dead_microphone(setup, *lesson.microphones, options);
  Separation separation = lesson.steps.project(options, workers);
  return {.filters = std::move(separation.filters), .places = std::move(separation.places)};
}

class SeparationStep final : public TimedNode {
 public:
  SeparationStep(Lesson::Step step, TakeStep take) : step_(step), take_(take) {}

  Timing prepare(Setup& setup) override {
    if (step_ != Lesson::Step::subspace) check_input(setup);
    StepResult result = setup.learn([&] { return learn(setup); });
    Stream& out = setup.out[0];
    out.lesson = step_ == Lesson::Step::project_back ? nullptr : result.lesson;
    if (result.filters.empty()) return kInstant;
    filters_ = bin_matrix_of(result.filters);
    out.channels.assign(filters_->outputs(), {});
    if (!result.places.empty())
      describe_located(out, *result.lesson->options.geometry, result.places);
    return kInstant;
  }

  void process(const Tick& tick) noexcept override {
    filters_ ? filters_->apply(tick.in[0], tick.out[0], tick.workers)
             : copy(tick.in[0], tick.out[0]);
  }

 private:
  void check_input(const Setup& setup) const {
    const Stream& in = setup.in[0];
    if (!in.lesson || in.lesson->mixing[0].cols() != in.size() ||
        std::ssize(in.lesson->mixing) != in.framing.bins())
      setup.args.refuse(fmt::format(
          "it needs the components from a 'subspace', which {} does not give", setup.feed));
    if (in.lesson->last >= step_)
      setup.args.refuse(fmt::format("it cannot follow a '{}'; the order is {}",
                                    step_names()[static_cast<int>(in.lesson->last)],
                                    joined(step_names(), ", ")));
  }

  /// A bypassed step learns nothing either, so that those after it do without.
  StepResult learn(const Setup& setup) const {
    const FlushDenormals flush;
    const std::unique_ptr<Workers> workers = setup.learning_workers();
    const auto lesson = std::make_shared<Lesson>(
        step_ == Lesson::Step::subspace ? first_lesson(setup, *workers) : *setup.in[0].lesson);
    if (setup.args.flag(Bypass::kParameter)) return {lesson};
    const PerBin from_input = lesson->mixing;
    lesson->options.progress = [&](double done) { setup.recording.progress("Separating", done); };
    StepResult result = take_(setup, *lesson, *workers);
    lesson->options.progress = SeparationOptions().progress;
    lesson->last = step_;
    result.lesson = lesson;
    for (std::size_t bin = 0; bin < result.filters.size(); ++bin) {
      result.filters[bin] *= from_input[bin];
      if (!result.filters[bin].allFinite()) result.filters[bin].setZero();
    }
    return result;
  }

  Lesson::Step step_;
  TakeStep take_;
  std::optional<ComplexBinMatrix> filters_;
};

/// One of `separate`'s, with other help if that does not fit.
Parameter as_in_separate(std::string_view name, const std::string& help = "") {
  const Parameters all = separate_parameters();
  Parameter parameter = *std::ranges::find(all, name, &Parameter::name);
  if (!help.empty()) parameter.help = help;
  return parameter;
}

NodeType step_type(Lesson::Step step, TakeStep take, NodeType type, std::string gives) {
  type.name = step_names()[static_cast<int>(step)];
  type.inputs = {
      {"in",
       {Domain::spectrum},
       step == Lesson::Step::subspace ? "Two or more microphones." : "From an earlier step."}};
  type.outputs = {{"out", {Domain::spectrum}, std::move(gives)}};
  type.factory = factory_of<SeparationStep>(step, take);
  return type;
}

}  // namespace

NodeType subspace_type() {
  Parameter background = as_in_separate(
      "background",
      "Components kept beyond the sources, to cancel noise and echoes with. FD-ICA wants none.");
  background.preset = "2";
  return step_type(
      Lesson::Step::subspace, take_subspace,
      {.summary =
           "The first step of 'separate': keeps the strongest principal components in each bin.",
       .parameters = {as_in_separate("sources", "How many there are. Unset, it is estimated."),
                      background, as_in_separate("region")},
       .terms = {"PCA", "whitening", "dimension reduction"}},
      "The components, each of unit power.");
}

NodeType demix_type() {
  return step_type(
      Lesson::Step::demix, take_demix,
      {.summary = "A step of 'separate': learns the demixing matrix that makes the components "
                  "independent.",
       .parameters = {as_in_separate("method", "Paper is FD-ICA from a blind start."),
                      as_in_separate("start"), as_in_separate("iterations", "Of the method."),
                      as_in_separate("bases"), as_in_separate("seed", "For ILRMA's start.")},
       .terms = {"demixing matrix", "unmixing", "natural gradient"}},
      "A component for each source. After FD-ICA, their order differs from bin to bin.");
}

NodeType align_permutations_type() {
  return step_type(
      Lesson::Step::align_permutations, take_alignment,
      {.summary = "A step of 'separate': gives each source the same component in every bin.",
       .parameters =
           {{.name = "band",
             .measure = Measure::frequency,
             .least = 0,
             .most = 1000,
             .help =
                 "Bins this near are taken to be in one order. Unset, 8 Hz, or 0 after FD-ICA."}},
       .terms = {"permutation alignment", "permutation problem"}},
      "The components, in order.");
}

NodeType cluster_phases_type() {
  return step_type(
      Lesson::Step::cluster_phases, take_clustering,
      {.summary =
           "A step of 'separate': groups the components of all bins by where they come from.",
       .parameters = {as_in_separate("clusters"), as_in_separate("seed", "For the start.")},
       .terms = {"k-means", "clustering", "grouping", "permutation problem"}},
      "The same components; 'project-back' sums each cluster's.");
}

NodeType locate_type() {
  Parameter method = as_in_separate("location");
  method.name = "method";
  method.choices.pop_back();
  method.preset = method.choices[0];
  return step_type(Lesson::Step::locate, take_location,
                   {.summary = "A step of 'separate': finds where each source or cluster is.",
                    .parameters = {method},
                    .terms = {"SRP-PHAT", "localisation"}},
                   "The same components; 'project-back' gives the places to its channels.");
}

NodeType project_back_type() {
  return step_type(
      Lesson::Step::project_back, take_projection,
      {.summary = "The last step of 'separate': gives each component its true level and phase.",
       .parameters = {as_in_separate("projection"), as_in_separate("microphone")},
       .terms = {"projection back", "scaling ambiguity", "minimal distortion"}},
      "The sources, strongest first.");
}

}  // namespace earfield
