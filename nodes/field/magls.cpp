// Binaural signal matching with magnitude least squares (Schörkhuber, Zaunschirm and Höldrich
// 2018; Madmoni et al. 2021). The filters depend on the head, but not on the sound.

#include "engine/dsp/row_algebra.h"
#include "engine/graph/node.h"
#include "nodes/binaural/head_axes.h"
#include "nodes/binaural/hrtf_choice.h"
#include "nodes/field/band_spline.h"
#include "nodes/field/design_cache.h"
#include "nodes/field/magls_design.h"

namespace earfield {

namespace {

/// Of complex responses, which are kept for every bin, direction and microphone.
constexpr double kMostResponses = 5e7;
/// The phases that neighbouring designs choose drift apart with frequency, and a blend of them
/// would have notches. So from here to one and a half times this, the nearest design takes over.
constexpr double kBlendedHertz = 6000;
/// It stays the nearest until the head is so many steps of the lattice away, or jitter would
/// flutter.
constexpr double kHeldSteps = 0.6;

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
    const auto set = chosen_hrirs(args, setup.rate);
    design_.emplace(array, *set, framing, setup.rate,
                    MaglsDesign::Options{grid, args.number("cutoff"),
                                         args.has("loading") ? power_of(args.number("loading"))
                                                             : usual_loading(array.size())});
    const Bands& bands = design_->bands();
    blended_ = ComplexBinMatrix(2, array.size(), bands.count());
    cache_.emplace(
        [this, empty = blended_](Rotation head, ComplexBinMatrix& filters) {
          filters = empty;
          design_->design(head, filters);
        },
        setup.background());
    nearest_shares_.resize(bands.width());
    for (int band = 0; band < bands.count(); ++band)
      nearest_shares_[band] = static_cast<float>(std::clamp(
          2 * bands.hertz(band) / std::max(kBlendedHertz, args.number("cutoff")) - 2, 0.0, 1.0));
    spline_.emplace(bands);
    heard_ = ComplexBinMatrix(2, array.size(), framing.bins());
    delay_ = common_delay(*set, framing.window);
    undelayed_ = RowBuffer(4, setup.width(setup.in[0]));
    follow({});
    axes_ = HeadAxes(setup, framing.window / 2);
    setup.out[0].channels = Stream::ears().channels;
    return kInstant;
  }

  void process(const Tick& tick) noexcept override {
    const Rotation head = axes_.at(tick);
    // Overlapping the frames fades from one set of filters to the next.
    if (!complete_ || norm((head * head_.inverse()).v) > 1e-4) follow(head);
    heard_.apply(tick.in[0], undelayed_.rows(), tick.workers);
    restore_delay(delay_, undelayed_.rows(), tick.out[0]);
    designed_ = designed_ || complete_;
  }

  /// Live, the first filters for a turned head come from the job.
  bool warm() const noexcept override { return designed_; }

 private:
  /// A head that outruns the job gets the newest design, which is for where it has just been.
  const ComplexBinMatrix* hold_nearest(const LatticePlace& place) noexcept {
    // Since it is always asked for, it stays in the cache.
    const ComplexBinMatrix* held = cache_->at(nearest_);
    if (place.steps_from(nearest_) <= kHeldSteps) return held;
    for (const LatticePoint point : {place.nearest(), cache_->newest()}) {
      if (place.steps_from(point) >= place.steps_from(nearest_)) continue;
      if (const ComplexBinMatrix* nearer = cache_->at(point)) {
        nearest_ = point;
        return nearer;
      }
    }
    return held;
  }

  /// Blends the designs round an orientation, or those of them that are ready.
  void follow(Rotation head) noexcept {
    head_ = head;
    const LatticePlace place(head);
    const ComplexBinMatrix* nearest = hold_nearest(place);
    complete_ = place.steps_from(nearest_) <= kHeldSteps;
    const Rows blend = blended_.rows();
    blend.clear();
    for (const auto& [point, weight] : place.corners()) {
      if (weight == 0) break;
      const ComplexBinMatrix* own = cache_->at(point);
      complete_ = complete_ && own != nullptr;
      add_scaled((own != nullptr ? own : nearest)->entry(0, 0), static_cast<float>(weight),
                 blend.data, blend.size());
    }
    const ConstRows treble{nearest->entry(0, 0), blend.count, blend.width};
    for (int row = 0; row < blend.count; ++row)
      kernels().crossfade(blend[row], treble[row], nearest_shares_.data(), blend[row], blend.width);
    spline_->spread(blend, heard_.rows());
  }

  HeadAxes axes_;
  Rotation head_;
  LatticePoint nearest_;
  /// Whether all the designs for that orientation were ready; and whether that has ever been so.
  bool complete_ = false;
  bool designed_ = false;
  /// By bands.
  Floats nearest_shares_;
  ComplexBinMatrix blended_;
  std::optional<BandSpline> spline_;
  ComplexBinMatrix heard_;
  Floats delay_;
  RowBuffer undelayed_;
  /// The cache's job uses the design.
  std::optional<MaglsDesign> design_;
  std::optional<DesignCache> cache_;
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
