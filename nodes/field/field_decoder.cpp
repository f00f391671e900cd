#include "nodes/field/field_decoder.h"

#include "engine/dsp/row_algebra.h"
#include "engine/dsp/strip_array.h"
#include "nodes/field/absences.h"

namespace earfield {

namespace {

/// The strips for each slot that are transformed together: a pair of complex ones, or so many real.
constexpr int kTogether = 4;

std::shared_ptr<const FieldModel> model_of(const Setup& setup) {
  auto model = model_of_map(setup, 1);
  const MicArray array = setup.microphones();
  bool same = array.size() == model->array().size() && setup.in[0].framing == setup.in[1].framing;
  for (int m = 0; same && m < array.size(); ++m)
    same = array[m].position == model->array()[m].position;
  if (!same) setup.args.refuse("'signal' and 'map' must be of the same microphones and window");
  return model;
}

/// As in AtomTable, a component's sum over the directions is one over the orbits, of the
/// transform's entry for its parity. This transforms `weighted`, and calls `sum(entry, step, first,
/// count)` for each parity: its entry in the first orbit, the step to the next, and its components.
template <class Sum>
void by_parities(const FieldModel& model, Rows weighted, const Sum& sum) {
  const int mirrors = model.table().mirrors();
  const std::vector<int>& firsts = model.components().firsts();
  strip_kernels().hadamard(weighted.data, weighted.data, weighted.count / mirrors, mirrors,
                           kTogether);
  for (int parity = 0; parity < mirrors; ++parity)
    sum(weighted[parity], mirrors * weighted.width, firsts[parity],
        firsts[parity + 1] - firsts[parity]);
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

/// One thread's working memory.
struct FieldDecoder::Lane {
  AtomSums sums;
  /// The map: a strip for each slot, and the noise, over the level.
  RowBuffer shares;
  StripArray noise;
  StripArray level;
  /// G P H, with `kTogether` strips for each slot.
  RowBuffer weighted;
  StripMatrix cyx;
  /// From the components, and from the microphones.
  StripMatrix w;
  StripMatrix filters;
  StripMatrix predicted{2, 2};
};

FieldDecoder::FieldDecoder(const Setup& setup, Options options)
    : model_(model_of(setup)),
      absences_(std::make_unique<Absences>(setup, model_)),
      weights_(setup, *model_, options.first_weights),
      pairs_(options.pairs),
      below_(static_cast<float>(options.below)),
      responses_(options.outputs, model_->table().slots()),
      gains_(responses_.width()),
      cx_inverses_(strips_of(*model_), StripMatrix(model_->size(), model_->size())),
      last_noise_(model_->width()),
      repeats_(model_->frames_per_estimate()),
      band_filters_(options.outputs > 0 ? options.outputs : 2 * pairs_, model_->array().size(),
                    model_->count()),
      smoother_(*model_),
      bin_filters_(band_filters_.outputs(), band_filters_.inputs(), model_->bins()) {
  for (int slot = 0; slot < responses_.width(); ++slot) {
    if (std::ranges::count(model_->slots(), slot) == 0) empty_slots_.push_back(slot);
  }
  const StripMatrix by_receiver(options.outputs + 2 * pairs_, model_->size());
  lanes_.assign(setup.lanes, {.sums = AtomSums(model_->table()),
                              .shares = {responses_.width(), kStrip},
                              .noise = StripArray::Zero(),
                              .level = StripArray::Zero(),
                              .weighted = {responses_.width(), kTogether * kStrip},
                              .cyx = by_receiver,
                              .w = by_receiver,
                              .filters = {band_filters_.outputs(), band_filters_.inputs()}});
}

FieldDecoder::~FieldDecoder() = default;

// The filters do not depend on the map's level, and the arithmetic is safest at 1.
void FieldDecoder::normalise(ConstRows map, int strip, Lane& lane) const noexcept {
  const Rows shares = lane.shares.rows();
  const float* power = map.data + strip * kStrip;
  for (const int slot : model_->slots())
    strip_at(shares[slot]) = strip_at(std::exchange(power, power + map.width));
  const ConstRows gains = model_->orbit_gains(strip);
  const int mirrors = model_->table().mirrors();
  StripArray level = strip_at(power) + 1e-30F;
  for (int orbit = 0, slot = 0; orbit < gains.count; ++orbit) {
    StripArray sum = StripArray::Zero();
    for (const int end = slot + mirrors; slot < end; ++slot) sum += strip_at(shares[slot]);
    level += sum * strip_at(gains[orbit]);
  }
  const StripArray to_unit = level.inverse();
  for (const int slot : model_->slots()) strip_at(shares[slot]) *= to_unit;
  lane.noise = (strip_at(power) * to_unit).max(1e-5F);
  lane.level = level;
}

// Here G P H is real, so each part of A is a column of a real product.
void FieldDecoder::correlate_outputs(int strip, int first, Lane& lane) const noexcept {
  const int count = std::min(kTogether, responses_.count() - first);
  for (int slot = 0; slot < responses_.width(); ++slot) {
    const StripArray power = gains_[slot] * strip_at(lane.shares[slot]);
    for (int i = 0; i < count; ++i)
      strip_at(lane.weighted[slot] + i * kStrip) = responses_[first + i][slot] * power;
    std::fill(lane.weighted[slot] + count * kStrip, lane.weighted[slot + 1], 0.0F);
  }
  const StripMatrix& a = model_->steering(strip);
  by_parities(*model_, lane.weighted.rows(), [&](const float* entry, int step, int k, int size) {
    strip_kernels().product({entry, kStrip, step}, {a(0, k), kStrip, a.view().row_step},
                            {lane.cyx(first, k), lane.cyx.view().row_step, kStrip},
                            {count, 2 * size, a.rows()});
  });
  for (int i = first; i < first + count; ++i) {
    for (int k = 0; k < a.columns(); ++k) strip_at(lane.cyx(i, k) + kStrip) *= -1;
  }
}

void FieldDecoder::correlate_pair(int strip, int pair, ReceiverPairs& pairs,
                                  Lane& lane) const noexcept {
  for (const int slot : empty_slots_) std::ranges::fill(lane.weighted.row(slot), 0.0F);
  pairs.weigh(strip, pair, lane.shares[0], gains_.data(), lane.weighted[0]);
  const StripMatrix& a = model_->steering(strip);
  by_parities(*model_, lane.weighted.rows(), [&](const float* entry, int step, int k, int size) {
    strip_kernels().complex_product({entry, 2 * kStrip, step}, a.view().from(0, k).transposed(),
                                    lane.cyx.view().from(responses_.count() + 2 * pair, k),
                                    {2, size, a.rows()});
  });
}

void FieldDecoder::design_strip(const Tick& tick, int strip, ReceiverPairs* pairs,
                                Lane& lane) noexcept {
  normalise(tick.in[1], strip, lane);
  StripMatrix& cx_inverse = cx_inverses_[strip];
  if (repeats_ == 0) {
    lane.sums.set_covariance(strip, lane.shares.rows());
    lane.sums.write_covariance(lane.noise.data(), cx_inverse);
    absences_->add_noise(tick.index, strip, cx_inverse);
    cx_inverse.invert();
  }
  for (int first = 0; first < responses_.count(); first += kTogether)
    correlate_outputs(strip, first, lane);
  for (int pair = 0; pair < pairs_; ++pair) correlate_pair(strip, pair, *pairs, lane);
  lane.w.assign_product(lane.cyx, cx_inverse);

  for (int pair = 0, row = responses_.count(); pair < pairs_; ++pair, row += 2) {
    lane.predicted.assign_product(lane.w.view().from(row, 0), lane.cyx.view().from(row, 0),
                                  model_->size());
    pairs->take_predicted(strip, pair, lane.predicted, lane.level.data());
  }
  lane.filters.assign_product(lane.w, model_->components().adjoint_basis(strip));
  const Rows filters = band_filters_.rows();
  for (int row = 0; row < filters.count; ++row)
    strip_at(filters[row] + strip * kStrip) = strip_at(lane.filters.entries()[row]);
}

// The noise has the sound's level in it, so any new estimate changes it. One that does not is
// followed all the same, since the head or the weights may have moved.
bool FieldDecoder::has_new_map(const Tick& tick) noexcept {
  const std::span noise = tick.in[1].row(tick.in[1].count - 1);
  if (++repeats_ < model_->frames_per_estimate() && std::ranges::equal(noise, last_noise_))
    return false;
  repeats_ = 0;
  std::ranges::copy(noise, last_noise_.begin());
  return true;
}

void FieldDecoder::design(const Tick& tick, ReceiverPairs* pairs) noexcept {
  weights_.read(tick);
  for (int q = 0; const int slot : model_->slots()) gains_[slot] = weights_.weights()[q++];
  const std::int64_t flops =
      model_->flops_in_strip() * (2 + (responses_.count() + 4 * pairs_) / model_->size());
  tick.workers.for_each(strips_of(*model_), flops, [&](int strip, int lane) {
    design_strip(tick, strip, pairs, lanes_[lane]);
  });
}

void FieldDecoder::scale_filters(int output, const float* gains) noexcept {
  const int rows = 2 * band_filters_.inputs();
  const Rows filters = band_filters_.rows().slice(output * rows, rows);
  multiply_rows(filters, gains, filters);
}

void FieldDecoder::apply(const Tick& tick, Rows out) noexcept {
  smoother_.spread(tick.in[0], band_filters_.rows(), bin_filters_.rows());
  bin_filters_.apply(tick.in[0], out, tick.workers);
}

}  // namespace earfield
