#include "tools/lab/metrics/cues.h"

#include <numeric>

#include "engine/dsp/fft.h"
#include "tools/lab/metrics/spectra.h"

namespace earfield {

namespace {

constexpr double kWindowSeconds = 0.0213;
constexpr int kFramesInTile = 9;
constexpr double kAudibleRange = 1e-3;
/// Under the loudest tile of all, a band is empty.
constexpr double kEmptyBand = 1e-7;
constexpr double kPhaseHertz = 1500;

/// Sums over tiles: a row for each band, or for each bin, and a column for each stretch of time.
struct Tiles {
  Tiles(ConstRows ears, double rate, int frames_in_tile) {
    const Spectra l(ears.row(0), rate, kWindowSeconds);
    const Spectra r(ears.row(1), rate, kWindowSeconds);
    bin_hertz = l.bin_hertz;
    edges = third_octave_edges(l);
    const Eigen::Index frames = std::min<Eigen::Index>(frames_in_tile, l.values.cols());
    const Eigen::Index count = l.values.cols() / frames;
    left = right = Eigen::ArrayXXd(std::ssize(edges) - 1, count);
    cross.resize(left.rows(), count);
    cross_by_bin.resize(l.bin_of(kPhaseHertz + bin_hertz), count);
    for (Eigen::Index t = 0; t < count; ++t) {
      const auto a = l.values.middleCols(t * frames, frames);
      const auto b = r.values.middleCols(t * frames, frames);
      const Eigen::ArrayXcd products = (a * b.conjugate()).rowwise().sum();
      cross_by_bin.col(t) = products.head(cross_by_bin.rows());
      for (int band = 0; band < left.rows(); ++band) {
        const int bins = edges[band + 1] - edges[band];
        left(band, t) = a.middleRows(edges[band], bins).abs2().sum() + 1e-30;
        right(band, t) = b.middleRows(edges[band], bins).abs2().sum() + 1e-30;
        cross(band, t) = products.segment(edges[band], bins).sum();
      }
    }
  }

  std::complex<double> coherence(int band, int t) const {
    return cross(band, t) / std::sqrt(left(band, t) * right(band, t));
  }
  double difference(int band, int t) const { return decibels_of(left(band, t) / right(band, t)); }
  double power(int band, int t) const { return left(band, t) + right(band, t); }

  double bin_hertz;
  std::vector<int> edges;
  Eigen::ArrayXXd left;
  Eigen::ArrayXXd right;
  Eigen::ArrayXXcd cross;
  Eigen::ArrayXXcd cross_by_bin;
};

struct Mean {
  void add(double value) {
    sum += value;
    ++count;
  }
  double value() const { return count == 0 ? NAN : sum / count; }
  double sum = 0;
  int count = 0;
};

double time_difference_error(const Tiles& ours, const Tiles& truth) {
  const Eigen::ArrayXd strength = truth.cross_by_bin.abs().colwise().sum();
  Mean error;
  for (int t = 0; t < strength.size(); ++t) {
    if (strength[t] <= kAudibleRange * strength.maxCoeff()) continue;
    error.add(std::abs(peak_lag(ours.cross_by_bin.col(t), ours.bin_hertz) -
                       peak_lag(truth.cross_by_bin.col(t), truth.bin_hertz)));
  }
  return error.value();
}

Floats sum_of_rows(ConstRows rows) {
  Floats sum(rows.width);
  for (int row = 0; row < rows.count; ++row)
    std::ranges::transform(sum, rows.row(row), sum.begin(), std::plus());
  return sum;
}

}  // namespace

CueErrors cue_errors(ConstRows ears, ConstRows truth, double rate) {
  const Tiles ours(ears, rate, kFramesInTile);
  const Tiles real(truth, rate, kFramesInTile);
  const Eigen::ArrayXXd power = real.left + real.right;
  Mean level;
  Mean coherence;
  std::vector<double> gains;
  for (int band = 0; band < power.rows(); ++band) {
    const double least =
        std::max(kAudibleRange * power.row(band).maxCoeff(), kEmptyBand * power.maxCoeff() + 1e-25);
    for (int t = 0; t < power.cols(); ++t) {
      if (power(band, t) < least) continue;
      level.add(std::abs(ours.difference(band, t) - real.difference(band, t)));
      if (real.edges[band] * real.bin_hertz < kPhaseHertz)
        coherence.add(std::abs(ours.coherence(band, t) - real.coherence(band, t)));
      gains.push_back(decibels_of(ours.power(band, t) / real.power(band, t)));
    }
  }
  std::ranges::sort(gains);
  Mean spectrum;
  for (const double gain : gains) spectrum.add(std::abs(gain - gains[gains.size() / 2]));
  return {level.value(), time_difference_error(ours, real), coherence.value(), spectrum.value()};
}

double iacc(ConstRows ears, double rate) {
  const auto left = Eigen::VectorXf::Map(ears[0], ears.width);
  const auto right = Eigen::VectorXf::Map(ears[1], ears.width);
  float peak = 0;
  for (int lag = 0; lag <= std::min(rate / 1000, ears.width - 1.0); ++lag) {
    const int n = ears.width - lag;
    peak = std::max({peak, std::abs(left.head(n).dot(right.tail(n))),
                     std::abs(left.tail(n).dot(right.head(n)))});
  }
  return peak / (left.norm() * right.norm());
}

double icld_error(ConstRows ears, ConstRows truth, double rate) {
  const auto length = static_cast<std::size_t>(std::min<double>(0.1 * rate, ears.width));
  const double least = kAudibleRange * mean_square(truth);
  Mean error;
  for (std::size_t start = 0; start + length <= ears.row(0).size(); start += length) {
    const auto power = [&](ConstRows rows, int ear) {
      return mean_square(rows.row(ear).subspan(start, length)) + 1e-30;
    };
    if (power(truth, 0) + power(truth, 1) < least) continue;
    error.add(std::abs(decibels_of(power(ears, 1) / power(ears, 0)) -
                       decibels_of(power(truth, 1) / power(truth, 0))));
  }
  return error.value();
}

double cepstral_distance(ConstRows sound, ConstRows truth, double rate) {
  constexpr int kOrders = 24;
  const Spectra ours(sum_of_rows(sound), rate, 0.032);
  const Spectra real(sum_of_rows(truth), rate, 0.032);
  const int bins = real.bin_of(std::min(7000.0, 0.45 * rate));
  Eigen::MatrixXd cosines(kOrders, bins);
  for (int i = 0; i < cosines.size(); ++i)
    cosines(i % kOrders, i / kOrders) = std::cos(std::numbers::pi * (i % kOrders + 1) *
                                                 (std::floor(1.0 * i / kOrders) + 0.5) / bins) /
                                        bins;
  const auto levels = [&](const Spectra& spectra, int frame) {
    const Eigen::ArrayXd power = spectra.values.col(frame).head(bins).abs2();
    return (10 * (power + 1e-6 * power.maxCoeff() + 1e-30).log10()).matrix().eval();
  };
  const Eigen::ArrayXd energy = real.values.abs2().colwise().sum();
  Mean distance;
  for (int frame = 0; frame < energy.size(); ++frame) {
    if (energy[frame] > kAudibleRange * energy.maxCoeff())
      distance.add(std::numbers::sqrt2 *
                   (cosines * (levels(ours, frame) - levels(real, frame))).norm());
  }
  return distance.value();
}

double excess_modulation(ConstRows sound, ConstRows truth, double rate) {
  const Tiles real(truth, rate, 2);
  const auto middle = [](const Eigen::ArrayXXd& ear) {
    return ear.middleCols(ear.cols() / 10, ear.cols() * 8 / 10);
  };
  if (middle(real.left).size() == 0) return NAN;
  const Eigen::ArrayXd power = (middle(real.left) + middle(real.right)).rowwise().mean();
  const auto wavering = [&](const Tiles& tiles) {
    Mean deviation;
    for (const Eigen::ArrayXXd* ear : {&tiles.left, &tiles.right}) {
      for (int band = 0; band < power.size(); ++band) {
        if (power[band] < kEmptyBand * power.maxCoeff()) continue;
        const Eigen::ArrayXd levels = 10 * middle(*ear).row(band).log10();
        deviation.add(std::sqrt((levels - levels.mean()).square().mean()));
      }
    }
    return deviation.value();
  };
  return wavering(Tiles(sound, rate, 2)) - wavering(real);
}

}  // namespace earfield
