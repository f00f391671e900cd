// An acoustic zoom that moves nothing: weights of 1 in a sector of the map, and less outside it.

#include "engine/graph/node.h"
#include "nodes/binaural/head_axes.h"
#include "nodes/field/direction_weights.h"
#include "nodes/shaping/targets.h"

namespace earfield {
namespace {

enum class Follow { off, world, nose, talker };

std::string implied_follow(const Arguments& earlier) {
  if (earlier.integer("talker") > 0) return "talker";
  const auto is_written = [&](const char* name) { return !earlier[name].value.is_null(); };
  return earlier.has("direction") || is_written("azimuth") || is_written("elevation") ? "world"
                                                                                      : "";
}

template <double (*angle)(Vec3)>
std::string implied_angle(const Arguments& earlier) {
  return earlier.has("direction") ? fmt::format("{:.4f}", angle(earlier.vector("direction"))) : "";
}

Parameters focus_parameters() {
  return {{.name = "direction", .form = Form::direction, .help = "Where it starts, in the world."},
          {.name = "azimuth",
           .measure = Measure::angle,
           .preset = "0deg",
           .least = -360,
           .most = 360,
           .live = true,
           .help = "In the world; that of `direction`, if given.",
           .implied = implied_angle<azimuth_degrees>,
           .chooses = {"follow", "world"}},
          {.name = "elevation",
           .measure = Measure::angle,
           .preset = "0deg",
           .least = -90,
           .most = 90,
           .live = true,
           .help = "Likewise.",
           .implied = implied_angle<elevation_degrees>,
           .chooses = {"follow", "world"}},
          {.name = "talker",
           .form = Form::integer,
           .preset = "0",
           .least = 0,
           .most = 32,
           .live = true,
           .help = "The talker to follow, from 1; 0 for whoever has been loudest of late.",
           .chooses = {"follow", "talker"}},
          {.name = "follow",
           .form = Form::choice,
           .preset = "off",
           .choices = {"off", "world", "nose", "talker"},
           .live = true,
           .help = "What it is fixed to. Setting a direction or a `talker` chooses that, live too.",
           .implied = implied_follow},
          {.name = "width",
           .measure = Measure::angle,
           .preset = "60deg",
           .least = 10,
           .most = 360,
           .live = true,
           .help = "From edge to edge, where the weight is halfway down. It is somewhat higher "
                   "than wide."},
          {.name = "depth",
           .measure = Measure::level,
           .preset = "20dB",
           .least = 0,
           .most = 60,
           .live = true,
           .help = "By how much the rest is lowered."}};
}

class Focus final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    weights_.emplace(setup);
    axes_ = ArrayAxes(setup, setup.in[0].framing.window / 2);
    targets_.emplace(setup);
    const auto follow = setup.args.choice<Follow>("follow");
    if (follow == Follow::nose && !targets_->has_nose())
      setup.args.refuse("follow", "it has no nose to follow; put a 'nose' among its 'targets'");
    if (const int talker = setup.args.integer("talker");
        follow == Follow::talker && std::max(talker, 1) > targets_->talkers())
      setup.args.refuse("talker",
                        fmt::format("it cannot follow talker {}, since its 'targets' have {}",
                                    std::max(talker, 1), counted(targets_->talkers(), "talker")));
    if (follow == Follow::world) axes_.warn_if_on_listener(setup, "direction");
    if (setup.args.has("direction") && (follow == Follow::nose || follow == Follow::talker))
      setup.warn(fmt::format("it follows the {}, so its direction has no effect",
                             setup.args.text("follow")));
    setup.alarms = [lost = lost_] {
      if (!*lost) return std::vector<Alarm>();
      return std::vector<Alarm>{{"NO FOCUS",
                                 "its 'targets' lack the talker or the nose that it is to follow, "
                                 "so nothing is lowered"}};
    };
    follow_ = setup.live("follow");
    talker_ = setup.live("talker");
    azimuth_ = setup.live("azimuth");
    elevation_ = setup.live("elevation");
    width_ = setup.live("width");
    depth_ = setup.live("depth");
    return kInstant;
  }

  void process(const Tick& tick) noexcept override {
    targets_->read(tick);
    const FieldModel& model = weights_->model();
    const std::optional<Vec3> centre = aim(tick);
    *lost_ = lacks_target();
    const double rest = amplitude_of(-depth_.get());
    const double width = width_.get();
    for (int q = 0; q < model.grid().size(); ++q)
      weights_->targets()[q] =
          centre ? std::lerp(rest, 1,
                             sector_window(model.folded_grid()[q], model.folded(*centre), width))
                 : 1;
    weights_->write(tick.out[0]);
  }

 private:
  /// With nothing to follow, as before a talker is found, nothing is lowered.
  std::optional<Vec3> aim(const Tick& tick) const noexcept {
    switch (static_cast<Follow>(follow_.get())) {
      case Follow::world:
        return axes_.from_world(tick) * direction(azimuth_.get(), elevation_.get());
      case Follow::nose:
        return targets_->nose();
      case Follow::talker:
        return targets_->talker(static_cast<int>(talker_.get()));
      case Follow::off:
        break;
    }
    return {};
  }

  /// Only a live change can ask for one that the graph does not have.
  bool lacks_target() const noexcept {
    const auto follow = static_cast<Follow>(follow_.get());
    return (follow == Follow::nose && !targets_->has_nose()) ||
           (follow == Follow::talker &&
            std::max(static_cast<int>(talker_.get()), 1) > targets_->talkers());
  }

  std::shared_ptr<std::atomic<bool>> lost_ = std::make_shared<std::atomic<bool>>(false);
  std::optional<WeightWriter> weights_;
  std::optional<Targets> targets_;
  ArrayAxes axes_;
  Live follow_;
  Live talker_;
  Live azimuth_;
  Live elevation_;
  Live width_;
  Live depth_;
};

}  // namespace

NodeType focus_type() {
  return {.name = "focus",
          .summary = "Lowers what is not in one direction, and keeps every source where it is.",
          .inputs = {{"map", {Domain::bands}, "A direction map."},
                     {.name = "targets",
                      .domains = {Domain::bands},
                      .help = "What it may follow: a 'track-talkers' and a 'nose'.",
                      .many = true,
                      .optional = true}},
          .outputs = {weights_output()},
          .parameters = focus_parameters(),
          .factory = factory_of<Focus>(),
          .terms = {"acoustic zoom", "spatial filter", "directional gain", "hearing aid"}};
}

}  // namespace earfield
