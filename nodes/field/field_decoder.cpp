#include "nodes/field/field_decoder.h"

#include "engine/dsp/row_algebra.h"

namespace earfield {

namespace {

std::shared_ptr<const FieldModel> model_of(const Setup& setup) {
  auto model = model_of_map(setup, 1);
  const MicArray array = setup.microphones();
  bool same = array.size() == model->array().size() && setup.in[0].framing == setup.in[1].framing;
  for (int m = 0; same && m < array.size(); ++m)
    same = array[m].position == model->array()[m].position;
  if (!same) setup.args.refuse("'signal' and 'map' must be of the same microphones and window");
  return model;
}

}  // namespace

Parameter FieldDecoder::below_parameter() {
  return {.name = "below",
          .preset = "0.4",
          .least = 0,
          .most = 1,
          .help =
              "A flat array cannot tell above from below. This share of raised sound is taken to "
              "be from below: 0 on a table, 1 on a ceiling."};
}

std::vector<Port> FieldDecoder::ports() {
  return {{"signal", {Domain::spectrum}, "Microphones."},
          {"map", {Domain::bands}, "Their direction map."},
          weights_input()};
}

FieldDecoder::FieldDecoder(const Setup& setup, Options options)
    : model_(model_of(setup)),
      absences_(setup, model_),
      weights_(setup, *model_, options.first_weights),
      outputs_(options.outputs),
      receivers_(options.outputs + options.probes),
      below_(static_cast<float>(options.below)),
      responses_(2 * receivers_ * model_->grid().size(), model_->width()),
      weighted_(4 * model_->grid().size(), model_->width()),
      cx_(model_->components(), model_->width()),
      power_(model_->width()),
      shares_(model_->atoms(), model_->width()),
      sums_(4, model_->width()),
      correlation_(model_->width()),
      cx_inverse_(model_->components(), model_->components(), model_->width()),
      cyx_(receivers_, model_->components(), model_->width()),
      w_(cyx_),
      unreduced_(outputs_, model_->array().size(), model_->width()),
      smoother_(*model_),
      bin_filters_(outputs_, model_->array().size(), model_->bins()) {}

// Two outputs at a time, since reading the array's responses is most of the cost.
void FieldDecoder::correlate_pair(int first, ConstRows wanted) noexcept {
  const int n = model_->width();
  const int directions = model_->grid().size();
  const int count = std::min(2, receivers_ - first);
  for (int i = 0; i < count; ++i) {
    for (int q = 0; q < directions; ++q)
      multiply_rows(response(first + i, q), wanted[q],
                    complex_row(weighted_.rows(), i * directions + q));
  }
  for (int k = 0; k < model_->components(); ++k) {
    sums_.rows().clear();
    kernels().pair_dot_add(model_->steering(k), weighted_[0], weighted_[2 * directions], directions,
                           sums_[0], n);
    for (int i = 0; i < count; ++i) copy(complex_row(sums_.rows(), i), cyx_(first + i, k));
  }
}

// The filters do not depend on the map's level, and the arithmetic is safest at 1.
void FieldDecoder::normalise(ConstRows map) noexcept {
  std::ranges::fill(power_, 1e-30F);
  kernels().dot_add(map.data, model_->gains().data, map.count, power_.data(), map.width);
  for (int band = 0; band < map.width; ++band) sums_[0][band] = 1 / power_[band];
  multiply_rows(map, sums_[0], shares_.rows());
  for (float& noise : shares_.row(model_->grid().size())) noise = std::max(noise, 1e-5F);
}

void FieldDecoder::design(const Tick& tick) noexcept {
  normalise(tick.in[1]);
  model_->covariance(shares_.rows(), cx_.view());
  absences_.add_noise(tick.index, cx_.view());
  cx_inverse_.assign(cx_.view());
  cx_inverse_.invert();
  weights_.read(tick);
  const ConstRows wanted = weights_.applied(shares_.rows(), 1);
  for (int output = 0; output < receivers_; output += 2) correlate_pair(output, wanted);
  w_.assign_product(cyx_, cx_inverse_);
}

void FieldDecoder::add_predicted_power(int receiver, float* power) noexcept {
  correlation_.clear();
  for (int k = 0; k < w_.columns(); ++k)
    correlation_.add(w_(receiver, k), cyx_(receiver, k), power_.data());
  add_scaled(correlation_.cross()[0], 1, power, model_->width());
}

void FieldDecoder::scale_filters(int output, const float* gains) noexcept {
  for (int k = 0; k < w_.columns(); ++k) multiply_rows(w_(output, k), gains, w_(output, k));
}

void FieldDecoder::apply(const Tick& tick, Rows out) noexcept {
  // Each band has a basis of its own, so only filters on the microphones can be smoothed.
  const BandMatrix* basis = model_->basis();
  if (basis != nullptr) unreduced_.assign_product(w_, *basis);
  const ConstRows filters = (basis != nullptr ? unreduced_ : w_).entries();
  smoother_.spread(tick.in[0], filters.slice(0, 2 * outputs_ * model_->array().size()),
                   bin_filters_.rows());
  bin_filters_.apply(tick.in[0], out, tick.workers);
}

void FieldDecoder::subtract_predicted(HermitianView cy) noexcept {
  subtract_product_adjoint(w_, cyx_, power_.data(), cy, correlation_);
}

}  // namespace earfield
