// A fixed beam towards the centre of each angular region (Niwa et al. 2018, section IV-A).

#include "engine/graph/node.h"
#include "nodes/beamformer/beams.h"
#include "nodes/beamformer/large_arrays.h"
#include "nodes/beamformer/region_choice.h"

namespace earfield {
namespace {

Parameters beamformer_parameters() {
  return region_parameters() +
         Parameters({
             {.name = "method",
              .form = Form::choice,
              .preset = "mvdr",
              .choices = {"mvdr", "delay-and-sum"},
              .help =
                  "MVDR rejects a diffuse field best; delay-and-sum rejects sensor noise best."},

             {.name = "field",
              .form = Form::choice,
              .preset = "auto",
              .choices = {"horizontal", "spherical", "auto"},
              .help = "Where MVDR takes unwanted sound to come from. Auto is horizontal if all the "
                      "regions are."},
             {.name = "loading",
              .measure = Measure::level,
              .preset = "-30dB",
              .least = -80,
              .most = 20,
              .help =
                  "Sensor noise that MVDR allows for, relative to the field. Lower gives narrower "
                  "beams at low frequencies, and needs better-matched microphones."},
         });
}

class Beamformer final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    const Arguments& args = setup.args;
    const MicArray array = setup.microphones();
    if (array.radius() < 1e-5 && !array.directional())
      args.refuse("a beam needs microphones in at least two places");
    const std::vector<Vec3> centres = region_centres(args);
    const bool horizontal =
        args.text("field") == "auto" ? all_horizontal(centres) : args.text("field") == "horizontal";
    const BeamDesign design{args.choice<BeamDesign::Method>("method"),
                            horizontal ? DiffuseField::horizontal : DiffuseField::spherical,
                            power_of(args.number("loading"))};
    if (design.method == BeamDesign::Method::mvdr) warn_of_selection(setup);
    beams_ = std::make_shared<Beams>(array, centres, setup.in[0].framing, setup.rate, design);

    setup.out[0].channels.clear();
    for (int l = 0; l < std::ssize(centres); ++l)
      setup.out[0].channels.push_back(Channel::beam(centres[l], beams_, l));
    return kInstant;
  }

  void process(const Tick& tick) noexcept override {
    beams_->weights().apply(tick.in[0], tick.out[0], tick.workers);
  }

 private:
  std::shared_ptr<const Beams> beams_;
};

}  // namespace

NodeType beamformer_type() {
  return {.name = "beamformer",
          .summary = "Points a fixed beam at each angular region (Niwa et al. 2018).",
          .inputs = {{"in", {Domain::spectrum}, "Microphones."}},
          .outputs = {{"out", {Domain::spectrum}, "A beam for each region."}},
          .parameters = beamformer_parameters(),
          .factory = factory_of<Beamformer>(),
          .terms = {"beamforming", "MVDR", "superdirective", "delay-and-sum", "steering vector",
                    "diagonal loading"}};
}

}  // namespace earfield
