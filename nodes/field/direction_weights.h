#pragma once

#include "engine/graph/node.h"
#include "nodes/field/field_model.h"

namespace earfield {

/// The model of the map that is this input; refuses any other stream.
std::shared_ptr<const FieldModel> model_of_map(const Setup& setup, int input);

/// The one band of a stream of *weights*: an amplitude gain for each direction of a map.
class WeightBands final : public Bands {
 public:
  explicit WeightBands(const FieldModel& model)
      : Bands({0, model.bins()}, model.bin_hertz()), mirrored(model.grid().mirrored) {}

  /// Tells the two grids apart.
  bool mirrored;
};

inline Port weights_output() {
  return {"out", {Domain::bands}, "Weights: a gain for each direction of the map."};
}

inline Port weights_input() {
  return {.name = "weights",
          .domains = {Domain::bands},
          .help = "From a 'focus', 'direction-gain' or 'ambience'. Several are multiplied.",
          .many = true,
          .optional = true};
}

/// The output of a node that makes weights for the map at its first input. Each glides.
class WeightWriter {
 public:
  explicit WeightWriter(Setup& setup);

  const FieldModel& model() const { return *model_; }
  /// Those that the weights go to; they start at 1.
  std::span<double> targets() { return targets_; }
  void write(Rows out) noexcept;

 private:
  std::shared_ptr<const FieldModel> model_;
  std::vector<double> targets_;
  std::vector<Glide> glides_;
};

/// The product of the weights that are a node's last inputs.
class WeightReader {
 public:
  WeightReader(const Setup& setup, const FieldModel& model, int first_input);

  void read(const Tick& tick) noexcept;
  /// For each direction.
  std::span<const float> weights() const { return weights_; }
  /// Each direction's row of a map times the square of its weight. Valid until the next call.
  ConstRows applied(ConstRows map) noexcept;

 private:
  int first_input_;
  std::vector<float> weights_;
  bool all_one_ = true;
  RowBuffer weighted_;
};

}  // namespace earfield
