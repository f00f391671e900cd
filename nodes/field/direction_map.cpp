// The analysis of the parametric renderer. A direct sound is a peak in the map, several sources are
// several peaks, and reverberation is a floor under them.

#include "engine/graph/node.h"
#include "nodes/beamformer/large_arrays.h"
#include "nodes/field/map_schedule.h"

namespace earfield {

namespace {

/// An array is taken to have a mirror symmetry if no more of its power is amiss: -35 dB. That
/// admits a sphere whose angles were rounded to whole degrees.
constexpr double kMostAsymmetry = 3e-4;

Parameters direction_map_parameters() {
  return {
      {.name = "iterations",
       .form = Form::integer,
       .preset = "2",
       .least = 0,
       .most = 20,
       .help = "In each estimate. With none the map stays even, and what is rendered from it is "
               "linear."},
      {.name = "mismatch",
       .measure = Measure::level,
       .preset = "-36dB",
       .least = -45,
       .most = 0,
       .help = "The least share of the sound that is put down to noise and to errors in the "
               "array's description."},
      {.name = "distance",
       .measure = Measure::length,
       .preset = "2m",
       .least = 0.1,
       .most = 1000,
       .help = "Of a typical source, for the curvature of its waves."},
      {.name = "components",
       .form = Form::integer,
       .preset = "16",
       .least = 2,
       .most = StripKernels::kMostInverted,
       .help = "An array with more microphones is reduced to this many. The work grows with the "
               "square."},
      {.name = "interval",
       .measure = Measure::duration,
       .preset = "32ms",
       .least = 0,
       .most = 0.1,
       .help = "The longest between two estimates, in steady sound. Sound that changes gets one in "
               "every frame."},
      {.name = "lag",
       .form = Form::flag,
       .preset = "false",
       .help = "Spreads each estimate over the ticks of the next hop, to level the load of short "
               "periods. The map is then a frame late, and the sound is not."},
  };
}

class DirectionMap final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    const Arguments& args = setup.args;
    const MicArray array = setup.microphones();
    if (array.radius() < 1e-5 && !array.directional())
      args.refuse("directions need microphones in at least two places");
    if (setup.in[0].framing.window > 8192 * std::max(1.0, setup.rate / 48000))
      args.refuse("it takes a window of 170 ms at most");
    if (array.radius() > 1)
      setup.warn(args.locate(
          "", "it is meant for one compact array; for arrays round a stage, use 'slp-encode'"));
    warn_of_selection(setup);
    const double mismatch = power_of(args.number("mismatch"));
    const double frames_per_second = setup.frames_per_second(setup.in[0]);
    const int frames_per_estimate =
        std::max(1, static_cast<int>(std::lround(args.number("interval") * frames_per_second)));
    const auto model = std::make_shared<FieldModel>(
        array, setup.in[0].framing, setup.rate,
        FieldModel::Options{args.integer("components"), args.number("distance"),
                            std::min(mismatch, kMostAsymmetry), frames_per_estimate});
    estimator_.emplace(
        model, Absences(setup, model),
        MapEstimator::Options{args.integer("iterations"), static_cast<float>(mismatch),
                              frames_per_second, setup.lanes});
    const int idle_ticks = setup.in[0].framing.hop / setup.tick - 1;
    if (args.flag("lag") && idle_ticks == 0)
      setup.warn(args.locate("lag", "'lag' has no effect, since the hop is under two ticks"));
    setup.every_tick = args.flag("lag") && idle_ticks > 0;
    schedule_.emplace(*estimator_, *model, setup.every_tick ? idle_ticks : 0);
    Stream& out = setup.out[0];
    out.domain = Domain::bands;
    out.bands = model;
    out.channels.clear();
    for (const Vec3 direction : model->grid().directions)
      out.channels.push_back(Channel::source({Place::Kind::direction, direction}));
    out.channels.emplace_back();
    return {.latency = 0, .warm_up = static_cast<int>(0.3 * setup.rate)};
  }

  void process(const Tick& tick) noexcept override { schedule_->process(tick); }

 private:
  std::optional<MapEstimator> estimator_;
  std::optional<MapSchedule> schedule_;
};

}  // namespace

NodeType direction_map_type() {
  return {
      .name = "direction-map",
      .summary = "Estimates how much sound comes from each direction, in every band and frame.",
      .inputs = {{"in", {Domain::spectrum}, "Microphones, with a window of 170 ms at most."}},
      .outputs = {{"out",
                   {Domain::bands},
                   "The power from each direction, and last that of the noise."}},
      .parameters = direction_map_parameters(),
      .factory = factory_of<DirectionMap>(),
      .terms = {"DOA", "direction of arrival", "localisation", "SBL", "sparse Bayesian learning"}};
}

}  // namespace earfield
