// Weights that raise or lower a set of sectors, and leave the rest of the map alone.

#include "engine/graph/node.h"
#include "nodes/binaural/head_axes.h"
#include "nodes/field/direction_weights.h"

namespace earfield {
namespace {

Parameters direction_gain_parameters() {
  return {{.name = "directions",
           .form = Form::directions,
           .help = "The sectors' centres, in the world."},
          {.name = "gains",
           .form = Form::numbers,
           .measure = Measure::level,
           .preset = "-20dB",
           .least = -60,
           .most = 20,
           .help = "One for all, or one for each."},
          {.name = "amount",
           .preset = "1",
           .least = 0,
           .most = 1,
           .live = true,
           .help = "The share of those decibels that is applied."},
          {.name = "width",
           .measure = Measure::angle,
           .preset = "40deg",
           .least = 10,
           .most = 360,
           .live = true,
           .help = "Of each, as for a 'focus'."},
          {.name = "rotation",
           .measure = Measure::angle,
           .preset = "0deg",
           .least = -360,
           .most = 360,
           .live = true,
           .help = "Turns them all anticlockwise."}};
}

class DirectionGain final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    weights_.emplace(setup);
    axes_ = ArrayAxes(setup, setup.in[0].framing.window / 2);
    centres_ = setup.args["directions"].vectors;
    if (!centres_.empty()) axes_.warn_if_on_listener(setup, "directions");
    decibels_ = setup.args.one_each("gains", static_cast<int>(centres_.size()), "direction");
    shares_.resize(weights_->targets().size());
    amount_ = setup.live("amount");
    width_ = setup.live("width");
    rotation_ = setup.live("rotation");
    return kInstant;
  }

  // Where sectors overlap, their gains are averaged.
  void process(const Tick& tick) noexcept override {
    const FieldModel& model = weights_->model();
    const Rotation turn = axes_.from_world(tick) * Rotation::about(kUp, rotation_.get());
    const double amount = amount_.get();
    const double width = width_.get();
    const std::span<double> targets = weights_->targets();
    std::ranges::fill(targets, 0);
    std::ranges::fill(shares_, 0);
    for (std::size_t sector = 0; sector < centres_.size(); ++sector) {
      const Vec3 centre = model.folded(turn * centres_[sector]);
      const double change = amplitude_of(amount * decibels_[sector]) - 1;
      for (int q = 0; q < model.grid().size(); ++q) {
        const double share = sector_window(model.folded_grid()[q], centre, width);
        targets[q] += share * change;
        shares_[q] += share;
      }
    }
    for (int q = 0; q < model.grid().size(); ++q)
      targets[q] = 1 + targets[q] / std::max(shares_[q], 1.0);
    weights_->write(tick.out[0]);
  }

 private:
  std::optional<WeightWriter> weights_;
  ArrayAxes axes_;
  std::vector<Vec3> centres_;
  std::vector<double> decibels_;
  std::vector<double> shares_;
  Live amount_;
  Live width_;
  Live rotation_;
};

}  // namespace

NodeType direction_gain_type() {
  return {.name = "direction-gain",
          .summary = "Raises or lowers the sound from any set of directions.",
          .inputs = {{"map", {Domain::bands}, "A direction map."}},
          .outputs = {weights_output()},
          .parameters = direction_gain_parameters(),
          .factory = factory_of<DirectionGain>(),
          .terms = {"directional loudness", "spatial equaliser", "null", "spatial notch"}};
}

}  // namespace earfield
