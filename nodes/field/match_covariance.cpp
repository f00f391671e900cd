// Optimal mixing (Vilkamo, Bäckström and Kuntz 2013), without decorrelators: in each band, the
// least change to two signals that gives them their own covariance plus what is missing from it.

#include "engine/dsp/bin_matrix.h"
#include "engine/graph/node.h"
#include "nodes/field/band_covariance.h"
#include "nodes/field/filter_smoother.h"
#include "nodes/field/hermitian_view.h"
#include "nodes/field/optimal_mixing.h"

namespace earfield {

namespace {

Parameters match_covariance_parameters() {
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

template <class Matrices>
Hermitian2 in_band(const Matrices& c, int band) {
  return Hermitian2{c.get(0, 0, band).real(), c.get(1, 1, band).real(), c.get(0, 1, band)}
      .positive();
}

/// Diagonal loading for both sides of the mixing. It bounds the gain, and leaves a sound that lacks
/// nothing alone. Ears that are all but coherent, as under one held note, have nothing between them
/// to raise but artefacts; so the loading grows as their weaker eigenvalue falls.
Hermitian2 loading_for(const Hermitian2& cx, const Hermitian2& missing, double least_share) {
  // The ratio of the eigenvalues at which the weaker's loading doubles.
  constexpr double kTooWeak = 0.03;
  const double tiny = 1e-6 * cx.trace() + 1e-30;
  const double shortfall = kTooWeak / (cx.determinant() / std::pow(cx.trace() + tiny, 2) + 1e-9);
  const double more = std::min(1.0, least_share * shortfall * shortfall) * missing.trace() / 2;
  const Hermitian2 even{least_share * missing.left + tiny, least_share * missing.right + tiny, 0};
  return even.plus(cx.adjugate(), more / (cx.trace() + tiny));
}

class MatchCovariance final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    if (setup.in[0].size() != 2 || setup.in[1].size() != 4 ||
        setup.in[0].framing != setup.in[1].framing)
      setup.args.refuse("it takes the two outputs of a 'field-ears'");
    bands_ = setup.in[1].bands;
    for (int strip = 0; strip < strips_of(*bands_); ++strip)
      covariances_.emplace_back(2, *bands_, strip);
    cx_.resize(bands_->count());
    missing_.resize(bands_->count());
    smoother_.emplace(*bands_);
    mixing_ = ComplexBinMatrix(2, 2, bands_->count());
    filters_ = ComplexBinMatrix(2, 2, bands_->bins());
    smoothing_ = setup.live("smoothing");
    most_gain_ = setup.live("most_gain");
    frames_per_second_ = setup.frames_per_second(setup.in[0]);
    return {.latency = 0, .warm_up = static_cast<int>(5 * smoothing_.get() * setup.rate)};
  }

  void process(const Tick& tick) noexcept override {
    const double forgetting = forgetting_factor(smoothing_.get() * frames_per_second_);
    const double least_share = power_of(-most_gain_.get());
    const ConstHermitianView missing(tick.in[1]);
    for (int band = 0; band < bands_->count(); ++band) {
      if (band % kStrip == 0) covariances_[band / kStrip].write(tick.in[0], now_);
      cx_[band] = in_band(now_, band % kStrip).plus(cx_[band], forgetting);
      missing_[band] = in_band(missing, band).plus(missing_[band], forgetting);
      const Hermitian2 cx = cx_[band].plus(loading_for(cx_[band], missing_[band], least_share));
      const Hermitian2 m = optimal_mixing(cx, cx.plus(missing_[band]));
      mixing_.set(0, 0, band, static_cast<float>(m.left));
      mixing_.set(0, 1, band, std::complex<float>(m.cross));
      mixing_.set(1, 0, band, std::complex<float>(std::conj(m.cross)));
      mixing_.set(1, 1, band, static_cast<float>(m.right));
    }
    smoother_->spread(tick.in[0], mixing_.rows(), filters_.rows());
    filters_.apply(tick.in[0], tick.out[0], tick.workers);
  }

 private:
  std::shared_ptr<const Bands> bands_;
  std::vector<BandCovariance> covariances_;
  StripMatrix now_{2, 2};
  std::vector<Hermitian2> cx_;
  std::vector<Hermitian2> missing_;
  std::optional<FilterSmoother> smoother_;
  /// By bands, and by bins.
  ComplexBinMatrix mixing_;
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
      .parameters = match_covariance_parameters(),
      .factory = factory_of<MatchCovariance>(),
      .terms = {"optimal mixing", "covariance matching", "interaural coherence"}};
}

}  // namespace earfield
