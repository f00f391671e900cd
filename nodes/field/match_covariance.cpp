// Optimal mixing (Vilkamo, Bäckström and Kuntz 2013), without decorrelators: in each band, the
// least change to two signals that gives them their own covariance plus what is missing from it.

#include <complex>

#include "engine/dsp/bin_matrix.h"
#include "engine/graph/node.h"
#include "nodes/field/band_matrix.h"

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

/// A Hermitian matrix of size two.
struct Pair {
  double left;
  double right;
  std::complex<double> cross;

  double determinant() const { return std::max(0.0, left * right - std::norm(cross)); }
  Pair adjugate() const { return {right, left, -cross}; }
  Pair plus(const Pair& other, double gain = 1) const {
    return {left + gain * other.left, right + gain * other.right, cross + gain * other.cross};
  }
  double trace_with(const Pair& other) const {
    return left * other.left + right * other.right + 2 * (cross * std::conj(other.cross)).real();
  }

  /// With what rounding has left below zero taken away.
  Pair positive() const {
    const double l = std::max(left, 0.0);
    const double r = std::max(right, 0.0);
    return {l, r, cross * std::min(1.0, std::sqrt(l * r / (std::norm(cross) + 1e-300)))};
  }
};

/// The Hermitian M with M has M = wanted: of all mixings that do that, it changes the sound least.
Pair least_mixing(const Pair& has, const Pair& wanted) {
  const double roots = std::sqrt(has.determinant() * wanted.determinant());
  const Pair unscaled = wanted.plus(has.adjugate(), roots / has.determinant());
  return Pair{}.plus(unscaled, 1 / std::sqrt(has.trace_with(wanted) + 2 * roots));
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
        return Pair{packed[0][band], packed[1][band], {packed[2][band], packed[3][band]}}
            .positive();
      };
      has_[band] = at(now).plus(has_[band], memory);
      missing_[band] = at(tick.in[1]).plus(missing_[band], memory);
      // Added to both sides, this bounds the gain and leaves a sound that lacks nothing alone.
      const Pair& missing = missing_[band];
      const double tiny = 1e-6 * (has_[band].left + has_[band].right) + 1e-30;
      const Pair has = has_[band].plus(
          {least_share * missing.left + tiny, least_share * missing.right + tiny, 0});
      const Pair mix = least_mixing(has, has.plus(missing));
      const std::array entries{
          mix.left,  0.0, mix.cross.real(), mix.cross.imag(), mix.cross.real(), -mix.cross.imag(),
          mix.right, 0.0};
      for (int row = 0; row < 8; ++row) mixing_[row][band] = static_cast<float>(entries[row]);
    }
    bands_->spread(mixing_.rows(), filters_.rows());
    filters_.apply(tick.in[0], tick.out[0], tick.workers);
  }

 private:
  std::shared_ptr<const Bands> bands_;
  std::optional<BandCovariance> covariance_;
  std::vector<Pair> has_;
  std::vector<Pair> missing_;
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
