// Optimal mixing (Vilkamo, Bäckström and Kuntz 2013), without decorrelators: in each band, the
// least change to two signals that gives them their own covariance plus what is missing from it.

#include "engine/dsp/bin_matrix.h"
#include "engine/graph/node.h"
#include "nodes/field/band_matrix.h"
#include "nodes/field/filter_smoother.h"
#include "nodes/field/optimal_mixing.h"

namespace earfield {

namespace {

Parameters parameters() {
  return {{.name = "smoothing",
           .measure = Measure::duration,
           .preset = "20ms",
           .least = 0,
           .most = 2,
           .live = true,
           .help = "The time constant over which both covariances are averaged."},
          {.name = "most_gain",
           .measure = Measure::level,
           .preset = "24dB",
           .least = 0,
           .most = 40,
           .live = true,
           .help = "About the most by which any part of the sound is raised."}};
}

/// Diagonal loading for both sides of the mixing. It bounds the gain, and leaves a sound that lacks
/// nothing alone. Ears that are all but coherent, as under one held note, have nothing between them
/// to raise but artefacts; so the loading grows as their weaker eigenvalue falls.
Hermitian2 loading_for(const Hermitian2& has, const Hermitian2& missing, double least_share) {
  // The ratio of the eigenvalues at which the weaker's loading doubles.
  constexpr double kTooWeak = 0.03;
  const double tiny = 1e-6 * has.trace() + 1e-30;
  const double shortfall = kTooWeak / (has.determinant() / std::pow(has.trace() + tiny, 2) + 1e-9);
  const double more = std::min(1.0, least_share * shortfall * shortfall) * missing.trace() / 2;
  const Hermitian2 even{least_share * missing.left + tiny, least_share * missing.right + tiny, 0};
  return even.plus(has.adjugate(), more / (has.trace() + tiny));
}

class MatchCovariance final : public Node {
 public:
  void prepare(Setup& setup) override {
    if (setup.in[0].size() != 2 || setup.in[1].size() != 4 ||
        setup.in[0].framing != setup.in[1].framing)
      setup.args.refuse("it takes the two outputs of a 'field-ears'");
    bands_ = setup.in[1].bands;
    covariance_.emplace(2, *bands_);
    has_.resize(bands_->count());
    missing_.resize(bands_->count());
    smoother_.emplace(*bands_);
    mixing_ = RowBuffer(8, bands_->width());
    filters_ = ComplexBinMatrix(2, 2, bands_->bins());
    smoothing_ = setup.live("smoothing");
    most_gain_ = setup.live("most_gain");
    frames_per_second_ = setup.frames_per_second(setup.in[0]);
    setup.memory = static_cast<int>(5 * smoothing_.get() * setup.rate);
  }

  void process(const Tick& tick) noexcept override {
    const double memory = memory_of(smoothing_.get() * frames_per_second_);
    const double least_share = power_of(-most_gain_.get());
    const ConstRows now = covariance_->of(tick.in[0]);
    for (int band = 0; band < bands_->count(); ++band) {
      const auto at = [band](ConstRows packed) {
        return Hermitian2{packed[0][band], packed[1][band], {packed[2][band], packed[3][band]}}
            .positive();
      };
      has_[band] = at(now).plus(has_[band], memory);
      missing_[band] = at(tick.in[1]).plus(missing_[band], memory);
      const Hermitian2 has = has_[band].plus(loading_for(has_[band], missing_[band], least_share));
      const Hermitian2 mix = optimal_mixing(has, has.plus(missing_[band]));
      const std::array entries{
          mix.left,  0.0, mix.cross.real(), mix.cross.imag(), mix.cross.real(), -mix.cross.imag(),
          mix.right, 0.0};
      for (int row = 0; row < 8; ++row) mixing_[row][band] = static_cast<float>(entries[row]);
    }
    smoother_->spread(tick.in[0], mixing_.rows(), filters_.rows());
    filters_.apply(tick.in[0], tick.out[0], tick.workers);
  }

 private:
  std::shared_ptr<const Bands> bands_;
  std::optional<BandCovariance> covariance_;
  std::vector<Hermitian2> has_;
  std::vector<Hermitian2> missing_;
  std::optional<FilterSmoother> smoother_;
  RowBuffer mixing_;
  ComplexBinMatrix filters_;
  Live smoothing_;
  Live most_gain_;
  double frames_per_second_ = 0;
};

}  // namespace

NodeType match_covariance_type() {
  return {
      .name = "match-covariance",
      .summary = "Mixes two ears so that their levels and coherence are those of the real field.",
      .inputs = {{"signal", {Domain::spectrum}, "Ears."},
                 {"missing", {Domain::bands}, "What their covariance lacks."}},
      .outputs = {{"out", {Domain::spectrum}}},
      .parameters = parameters(),
      .make = make_node<MatchCovariance>};
}

}  // namespace earfield
