#include "nodes/field/direction_weights.h"

#include "faust/kernels.h"

namespace earfield {

std::shared_ptr<const FieldModel> model_of_map(const Setup& setup, int input) {
  auto model = std::dynamic_pointer_cast<const FieldModel>(setup.in[input].bands);
  if (!model || model->atoms() != setup.in[input].size())
    setup.args.refuse("'map' must come from a 'direction-map'");
  return model;
}

WeightWriter::WeightWriter(Setup& setup)
    : model_(model_of_map(setup, 0)),
      targets_(model_->grid().size(), 1),
      glides_(targets_.size(), Glide(setup.frames_per_second(setup.in[0]))) {
  setup.out[0].bands = std::make_shared<WeightBands>(*model_);
  setup.out[0].channels.assign(targets_.size(), {});
}

void WeightWriter::write(Rows out) noexcept {
  out.clear();
  for (int q = 0; q < out.count; ++q) out[q][0] = glides_[q].towards(targets_[q]).to;
}

WeightReader::WeightReader(const Setup& setup, const FieldModel& model, int first_input)
    : first_input_(first_input),
      weights_(model.grid().size()),
      weighted_(model.grid().size(), model.width()) {
  for (const Stream& in : std::span(setup.in).subspan(first_input)) {
    const auto* bands = dynamic_cast<const WeightBands*>(in.bands.get());
    if (bands == nullptr || bands->mirrored != model.grid().mirrored ||
        in.size() != model.grid().size() || in.framing != setup.in[0].framing)
      setup.args.refuse(
          "'weights' must come from a 'focus', 'direction-gain' or 'ambience' on the same map");
  }
}

void WeightReader::read(const Tick& tick) noexcept {
  std::ranges::fill(weights_, 1.0F);
  for (const ConstRows in : tick.in.subspan(first_input_)) {
    for (int q = 0; q < in.count; ++q) weights_[q] *= in[q][0];
  }
  all_one_ = std::ranges::count(weights_, 1.0F) == std::ssize(weights_);
}

ConstRows WeightReader::applied(ConstRows map) noexcept {
  if (all_one_) return map.slice(0, weighted_.count());
  for (int q = 0; q < weighted_.count(); ++q)
    kernels().scale(map[q], weights_[q] * weights_[q], weighted_[q], map.width);
  return weighted_.rows();
}

}  // namespace earfield
