// Binaural signal matching with magnitude least squares (Schörkhuber, Zaunschirm and Höldrich
// 2018; Madmoni et al. 2021). The filters depend on the head, but not on the sound.

#include "engine/graph/node.h"
#include "engine/graph/slow_job.h"
#include "nodes/binaural/head_axes.h"
#include "nodes/binaural/hrtf_choice.h"
#include "nodes/field/magls_design.h"

namespace earfield {

namespace {

/// Of complex responses, which are kept for every bin, direction and microphone.
constexpr double kMostResponses = 5e7;

Parameters magls_parameters() {
  return hrtf_parameters() +
         Parameters{
             {.name = "field",
              .form = Form::choice,
              .preset = "spherical",
              .choices = {"spherical", "horizontal"},
              .help =
                  "The directions to match. Horizontal is better if all sound is there, and the "
                  "head stays level."},
             {.name = "cutoff",
              .measure = Measure::frequency,
              .preset = "1.5kHz",
              .least = 100,
              .most = 96000,
              .help = "Above this only the magnitudes are matched."},
             {.name = "loading",
              .measure = Measure::level,
              .least = -50,
              .most = 20,
              .help = "Diagonal loading: the sensor noise and mismatch that it allows for, "
                      "relative to the field. Unset, -30 dB up to ten microphones, -20 dB for 32, "
                      "and at most -15 dB."}};
}

/// More microphones resolve weaker modes, which a real array's errors drown.
double usual_loading(int microphones) {
  return std::clamp(std::pow(microphones / 320.0, 2), power_of(-30), power_of(-15));
}

class Magls final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    const Arguments& args = setup.args;
    const MicArray array = setup.microphones();
    const Framing& framing = setup.in[0].framing;
    const DirectionGrid grid = args.text("field") == "horizontal" ? DirectionGrid::horizon()
                                                                  : DirectionGrid::sphere(false);
    const auto fits = [&](int microphones) {
      return 1.0 * framing.bins() * (grid.size() + microphones) * (microphones + 8) <=
             kMostResponses;
    };
    if (!fits(array.size())) {
      int most = array.size();
      while (most > 0 && !fits(most)) --most;
      args.refuse(fmt::format(
          "with this window its limit is {}, not {}; pick fewer, or set a shorter window",
          counted(most, "microphone"), array.size()));
    }
    design_.emplace(array, *chosen_hrirs(args, setup.rate), framing, setup.rate,
                    MaglsDesign::Options{grid, args.number("cutoff"),
                                         args.has("loading") ? power_of(args.number("loading"))
                                                             : usual_loading(array.size())});
    heard_ = spare_ = ComplexBinMatrix(2, array.size(), framing.bins());
    design_->design(head_, heard_);
    job_.emplace([this] { design_->design(head_, spare_); }, setup.background());
    axes_ = HeadAxes(setup, framing.window / 2);
    setup.out[0].channels = Stream::ears().channels;
    return kInstant;
  }

  void process(const Tick& tick) noexcept override {
    const Rotation head = axes_.at(tick);
    // Half a degree.
    if (job_->idle() && norm((head * head_.inverse()).v) > 0.004) {
      head_ = head;
      job_->start();
    }
    // Overlapping the frames fades from one set to the next.
    if (job_->collect()) std::swap(heard_, spare_);
    designed_ = designed_ || job_->idle();
    heard_.apply(tick.in[0], tick.out[0], tick.workers);
  }

  /// Live, the first filters for a turned head come from the job.
  bool warm() const noexcept override { return designed_; }

 private:
  bool designed_ = false;
  HeadAxes axes_;
  ComplexBinMatrix heard_;

  // The job's, while it runs.
  Rotation head_;
  ComplexBinMatrix spare_;
  std::optional<MaglsDesign> design_;
  std::optional<SlowJob> job_;
};

}  // namespace

NodeType magls_type() {
  return {.name = "magls",
          .summary = "Renders any array for headphones with linear filters, following the head.",
          .inputs = {{"in", {Domain::spectrum}, "Microphones."}},
          .outputs = {{"out", {Domain::spectrum}, "The left and right ears."}},
          .parameters = magls_parameters(),
          .factory = factory_of<Magls>(),
          .follows_head = true,
          .terms = {"MagLS", "magnitude least squares", "BSM", "binaural signal matching"}};
}

}  // namespace earfield
