// A second pass of ILRMA, on sources that are already apart. A room's echoes outlast the first
// pass's window, but a window that long cannot be learnt from a blind start; from here it can.

#include "engine/dsp/bin_matrix.h"
#include "engine/dsp/float_hygiene.h"
#include "engine/graph/node.h"
#include "nodes/ica/source_steering.h"
#include "nodes/ica/subspace.h"

namespace earfield {
namespace {

constexpr int kRefiningBases = 20;
constexpr int kFittingIterations = 30;
constexpr int kMostRefined = 16;
constexpr int kFewestRefinedFrames = 24;
constexpr int kMostRefinedFrames = 1000;
/// Of complex values in one channel's frames.
constexpr int kMostRefinedValues = 8'000'000;

Parameters refine_separation_parameters() {
  return {
      {.name = "window",
       .measure = Measure::duration,
       .preset = "256ms",
       .least = 0.0001,
       .most = 2,
       .help = "The first pass's. Its own is twice as long."},
      {.name = "method",
       .form = Form::choice,
       .preset = "ilrma",
       .choices = {"ilrma", "auxiva", "fdica", "paper"},
       .help = "The first pass's. It acts only after ILRMA, so that the others stay as published."},
      {.name = "learning",
       .form = Form::choice,
       .preset = "auto",
       .choices = {"batch", "online", "auto"},
       .help =
           "The first pass's. It needs a whole file, and otherwise adds nothing, and no delay."},
      {.name = "iterations",
       .form = Form::integer,
       .preset = "30",
       .least = 0,
       .most = 1000,
       .help = "With none it does nothing."}};
}

Spectrogram sample_frames(const Setup& setup, Framing framing) {
  const int channels = setup.in[0].size();
  Analysis analysis(channels, framing, setup.tick, 0, 1);
  const FrameClock clock{framing.hop, setup.tick};
  FrameSampler sampler(
      channels, framing.bins(),
      std::clamp(kMostRefinedValues / framing.bins(), kFewestRefinedFrames, kMostRefinedFrames));
  RowBuffer spectra(2 * channels, padded(framing.bins()));
  std::int64_t tick = 0;
  setup.preview([&](ConstRows samples) {
    analysis.process(tick, samples, clock.due(tick) ? spectra.rows() : Rows(), Workers::none());
    if (clock.due(tick++)) sampler.add(spectra.rows());
    return true;
  });
  return sampler.frames();
}

/// The outputs of each bin's matrix sum to the sum of its inputs. Nothing if there is too little
/// sound.
std::optional<ComplexBinMatrix> learn_refinement(const Setup& setup, Framing framing) {
  const Spectrogram sources = sample_frames(setup, framing);
  if (sources.frames() < kFewestRefinedFrames) return {};
  const int count = sources.channels();
  const FlushDenormals flush;
  const std::unique_ptr<Workers> workers = setup.learning_workers();
  PerBin demixing(sources.bins());
  for_each_bin(sources, *workers, [&](int bin, const Eigen::MatrixXcf& samples) {
    const Eigen::ArrayXf rms = (samples.cwiseAbs2().rowwise().mean().array() + 1e-30F).sqrt();
    demixing[bin] =
        rms.max(1e-3F * rms.maxCoeff()).inverse().matrix().cast<std::complex<float>>().asDiagonal();
  });
  const int iterations = setup.args.integer("iterations");
  steer_sources(
      sources, Subspace(sources, 1, *workers).relevance(),
      {.sources = count,
       .iterations = iterations,
       .bases = kRefiningBases,
       .progress = [&](int done) { setup.recording.progress("Refining", 1.0 * done / iterations); },
       .fitting = kFittingIterations},
      demixing, *workers);
  ComplexBinMatrix filters(count, count, sources.bins());
  for (int bin = 0; bin < sources.bins(); ++bin) {
    Eigen::MatrixXcf projected =
        safe_inverse(demixing[bin]).colwise().sum().asDiagonal() * demixing[bin];
    if (!projected.allFinite()) projected.setIdentity();
    for (int entry = 0; entry < count * count; ++entry)
      filters.set(entry / count, entry % count, bin, projected(entry / count, entry % count));
  }
  return filters;
}

class RefineSeparation final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    const Arguments& args = setup.args;
    const int count = setup.in[0].size();
    const int window = nearest_fft_size(2 * args.number("window") * setup.rate);
    const Framing framing{window, window / 4};
    if (args.text("method") != "ilrma" || args.text("learning") == "online" ||
        !setup.recording.open || args.integer("iterations") == 0 || count < 2 ||
        count > kMostRefined || framing.hop < setup.tick)
      return kInstant;
    filters_ = setup.learn([&] { return learn_refinement(setup, framing); });
    if (!filters_) return kInstant;
    clock_ = {framing.hop, setup.tick};
    analysis_.emplace(count, framing, setup.tick, 0, setup.lanes);
    synthesis_.emplace(count, framing, setup.tick, setup.lanes);
    before_ = after_ = RowBuffer(2 * count, padded(framing.bins()));
    return {.latency = synthesis_->latency(), .warm_up = window};
  }

  void process(const Tick& tick) noexcept override {
    if (!filters_) return copy(tick.in[0], tick.out[0]);
    const bool due = clock_.due(tick.index);
    analysis_->process(tick.index, tick.in[0], due ? before_.rows() : Rows(), tick.workers);
    if (due) filters_->apply(before_.rows(), after_.rows(), tick.workers);
    synthesis_->process(tick.index, due ? after_.rows() : Rows(), tick.out[0], tick.workers);
  }

 private:
  std::optional<ComplexBinMatrix> filters_;
  FrameClock clock_{};
  std::optional<Analysis> analysis_;
  std::optional<Synthesis> synthesis_;
  RowBuffer before_;
  RowBuffer after_;
};

}  // namespace

NodeType refine_separation_type() {
  return {.name = "refine-separation",
          .summary = "Takes out more of what separated sources still hold of each other.",
          .inputs = {{"in",
                      {Domain::time},
                      "Up to 16 sources from a 'separate', as one microphone hears them."}},
          .outputs = {{"out", {Domain::time}, "The same, with the same sum."}},
          .parameters = refine_separation_parameters(),
          .factory = factory_of<RefineSeparation>(),
          .terms = {"second pass", "cascade", "leakage"}};
}

}  // namespace earfield
