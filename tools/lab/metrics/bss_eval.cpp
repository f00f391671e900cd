#include "tools/lab/metrics/bss_eval.h"

#include "engine/dsp/convolve.h"
#include "engine/dsp/linear_algebra.h"
#include "engine/dsp/resample.h"
#include "tools/lab/metrics/separation_scores.h"
#include "tools/lab/metrics/spectra.h"

namespace earfield {
namespace {

constexpr double kEvalRate = 16000;
constexpr double kMostEvalSeconds = 60;
constexpr int kEvalTaps = 512;
/// Of those, the ones before the direct sound.
constexpr int kEarlyTaps = 64;
constexpr int kMostJointSources = 6;

/// The sum of a[n] b[n + lag], for `count` lags from `first`.
Eigen::VectorXd correlation(const Floats& a, const Floats& b, int first, int count) {
  const Floats reversed(a.rbegin(), a.rend());
  const int length = static_cast<int>(a.size());
  const RowBuffer lags = convolve(b, {reversed.data(), 1, length}, length - 1 + first);
  return Eigen::VectorXf::Map(lags[0], count).cast<double>();
}

/// Projects outputs onto delayed copies of sources.
class Projector {
 public:
  explicit Projector(const Evidence& evidence) {
    const auto prepared = [&](ConstRows rows, int row) {
      return resample(rows.row(row).first(
                          std::min(rows.width, static_cast<int>(kMostEvalSeconds * evidence.rate))),
                      evidence.rate, kEvalRate);
    };
    for (int out = 0; out < evidence.apart.count; ++out)
      outputs_.push_back(prepared(evidence.apart, out));
    products_.resize(evidence.dry.count * kEvalTaps, evidence.apart.count);
    for (int s = 0; s < evidence.dry.count; ++s) {
      const int lag = travel_lag(evidence, s);
      delays_.push_back(static_cast<int>(lag * kEvalRate / evidence.rate) - kEarlyTaps);
      sources_.push_back(prepared(evidence.dry, s));
      for (int out = 0; out < evidence.apart.count; ++out)
        products_.col(out).segment(s * kEvalTaps, kEvalTaps) =
            correlation(sources_[s], outputs_[out], delays_[s], kEvalTaps);
    }
  }

  /// For each output, the share of its energy that `count` sources from `first` explain.
  Eigen::ArrayXd explained(int first, int count) const {
    Eigen::MatrixXd gram(count * kEvalTaps, count * kEvalTaps);
    for (int a = 0; a < count; ++a) {
      for (int b = 0; b <= a; ++b) {
        const Eigen::VectorXd lags = correlation(
            sources_[first + a], sources_[first + b],
            delays_[first + a] - delays_[first + b] - (kEvalTaps - 1), 2 * kEvalTaps - 1);
        auto block = gram.block(a * kEvalTaps, b * kEvalTaps, kEvalTaps, kEvalTaps);
        for (int j = 0; j < kEvalTaps; ++j)
          block.col(j) = lags.segment(kEvalTaps - 1 - j, kEvalTaps);
      }
    }
    gram.diagonal().array() = gram.diagonal().array() * (1 + 2e-6) + 1e-30;
    const Eigen::MatrixXd products = products_.middleRows(first * kEvalTaps, gram.rows());
    Eigen::ArrayXd shares =
        solve_real_positive(gram, products).cwiseProduct(products).colwise().sum().transpose();
    for (int out = 0; out < shares.size(); ++out)
      shares[out] /= mean_square(outputs_[out]) * static_cast<double>(outputs_[out].size()) + 1e-30;
    return shares;
  }

 private:
  std::vector<Floats> sources_;
  std::vector<Floats> outputs_;
  /// Of each source's first tap.
  std::vector<int> delays_;
  /// Of each source's taps with each output.
  Eigen::MatrixXd products_;
};

double ratio_of(double share) { return decibels_of(share / std::max(1 - share, 1e-6)); }

}  // namespace

Distortion bss_eval(const Evidence& evidence, bool with_sar) {
  if (std::ranges::any_of(evidence.sources, &Evidence::Source::moves) ||
      evidence.dry.width < evidence.rate)
    return {NAN, NAN};
  const Projector projector(evidence);
  Eigen::ArrayXd by_all;
  if (with_sar && evidence.dry.count <= kMostJointSources)
    by_all = projector.explained(0, evidence.dry.count);
  Distortion sum{};
  int count = 0;
  for (int source = 0; source < evidence.dry.count; ++source) {
    if (evidence.sources[source].noise) continue;
    Eigen::Index best = 0;
    sum.sdr += ratio_of(projector.explained(source, 1).maxCoeff(&best));
    sum.sar += by_all.size() > 0 ? ratio_of(by_all[best]) : NAN;
    ++count;
  }
  return {sum.sdr / count, sum.sar / count};
}

}  // namespace earfield
