#include "nodes/ica/locator.h"

#include <numeric>

#include "engine/dsp/fft.h"

namespace earfield {

namespace {

/// Higher frequencies need a geometry that is better than a tape measure's.
constexpr double kHighestHertz = 6000;
/// The resolution of the correlations, in lags a second.
constexpr double kLagRate = 64000;
constexpr int kMostPairs = 1500;
constexpr double kMostCoarseCells = 30000;
constexpr double kFinestCell = 0.006;
constexpr std::size_t kCellsKept = 150;
constexpr double kLeastDegreesApart = 30;

class Locator {
 public:
  Locator(const Geometry& geometry, const PerBin& signatures, const Floats& relevance,
          Workers& workers)
      : geometry_(geometry), workers_(workers) {
    const int size = geometry.array.size();
    const int stride = size * (size - 1) / 2 / kMostPairs + 1;
    for (int a = 0, index = 0; a < size; ++a) {
      for (int b = a + 1; b < size; ++b) {
        if (index++ % stride == 0) pairs_.emplace_back(a, b);
      }
    }
    correlate(signatures, relevance);
  }

  /// A search from coarse cells to fine ones. A cell is scored by the best that any point in it
  /// could do in each pair, so that no sharp peak slips through the grid.
  Vec3 strongest() const {
    if (!geometry_.region) return best_of(geometry_.candidates(0), correlations_, 1)[0];
    const Vec3 size = geometry_.region->high - geometry_.region->low;
    double cell = std::max(
        0.12, std::cbrt((size.x + 0.1) * (size.y + 0.1) * (size.z + 0.1) / kMostCoarseCells));
    std::vector<Vec3> cells = geometry_.candidates(cell);
    for (; cell > kFinestCell; cell /= 2) {
      const int reach = static_cast<int>(0.6 * cell / geometry_.speed_of_sound * lag_rate_);
      cells = halved(best_of(cells, pooled(reach), kCellsKept), cell, size.z > 0);
    }
    return best_of(cells, correlations_, 1)[0];
  }

  void remove(Vec3 place) {
    const double width = lag_rate_ / top_hertz_ / 2;
    const std::vector<float> lags = lags_to(place);
    for (int p = 0; p < correlations_.count(); ++p) {
      const int peak = lag_index(lags, p);
      const int reach = static_cast<int>(3 * width);
      for (int lag = std::max(0, peak - reach); lag <= std::min(2 * middle_, peak + reach); ++lag)
        correlations_[p][lag] *=
            static_cast<float>(1 - std::exp(-std::pow((lag - peak) / width, 2)));
    }
  }

 private:
  void correlate(const PerBin& signatures, const Floats& relevance) {
    const RealFft prototype(nearest_fft_size(kLagRate / geometry_.bin_hertz));
    lag_rate_ = prototype.size() * geometry_.bin_hertz;
    const int bins = std::min(static_cast<int>(signatures.size()),
                              static_cast<int>(kHighestHertz / geometry_.bin_hertz));
    top_hertz_ = bins * geometry_.bin_hertz;
    middle_ = std::min(
        prototype.size() / 2 - 1,
        2 + static_cast<int>(2 * geometry_.array.radius() / geometry_.speed_of_sound * lag_rate_));

    // For each microphone, a column for each bin.
    PerBin phases(geometry_.array.size(), Eigen::MatrixXcf::Zero(signatures[0].cols(), bins));
    for (int bin = 1; bin < bins; ++bin) {
      for (int m = 0; m < std::ssize(phases); ++m)
        phases[m].col(bin) =
            std::sqrt(relevance[bin]) * signatures[bin].row(m).stableNormalized().transpose();
    }
    correlations_ = RowBuffer(static_cast<int>(pairs_.size()), 2 * middle_ + 1);
    std::vector<RealFft> ffts(workers_.lanes(), prototype);
    workers_.for_each(correlations_.count(), 10 * prototype.flops(), [&](int p, int lane) {
      RealFft& fft = ffts[lane];
      const Eigen::RowVectorXcf cross = phases[pairs_[p].first]
                                            .cwiseProduct(phases[pairs_[p].second].conjugate())
                                            .colwise()
                                            .sum();
      Floats spectrum(2 * fft.width());
      Eigen::RowVectorXf::Map(spectrum.data(), bins) = cross.real();
      Eigen::RowVectorXf::Map(&spectrum[fft.width()], bins) = cross.imag();
      fft.inverse(spectrum.data());
      std::copy_n(fft.samples(), middle_ + 1,
                  std::copy_n(fft.samples() + fft.size() - middle_, middle_, correlations_[p]));
    });
  }

  std::vector<float> lags_to(Vec3 place) const {
    std::vector<float> lags(geometry_.array.size());
    for (int m = 0; m < std::ssize(lags); ++m)
      lags[m] = static_cast<float>(geometry_.delay(m, place) * lag_rate_);
    return lags;
  }

  float lag_of(const std::vector<float>& lags, int pair) const {
    const auto middle = static_cast<float>(middle_);
    return std::clamp(middle + lags[pairs_[pair].first] - lags[pairs_[pair].second], 0.0F,
                      2 * middle - 0.01F);
  }
  int lag_index(const std::vector<float>& lags, int pair) const {
    return static_cast<int>(std::lround(lag_of(lags, pair)));
  }

  /// Each correlation's greatest value within `reach` lags.
  RowBuffer pooled(int reach) const {
    RowBuffer result = correlations_;
    const int width = result.width();
    for (int p = 0; p < result.count(); ++p) {
      auto row = Eigen::ArrayXf::Map(result[p], width);
      const auto own = Eigen::ArrayXf::Map(correlations_[p], width);
      for (int shift = 1; shift <= std::min(reach, width - 1); ++shift) {
        row.head(width - shift) = row.head(width - shift).max(own.tail(width - shift));
        row.tail(width - shift) = row.tail(width - shift).max(own.head(width - shift));
      }
    }
    return result;
  }

  std::vector<Vec3> best_of(const std::vector<Vec3>& places, const RowBuffer& table,
                            std::size_t count) const {
    std::vector<float> scores(places.size());
    workers_.for_each(static_cast<int>(places.size()), std::int64_t{20} * table.count(),
                      [&](int i, int /*lane*/) {
                        const std::vector<float> lags = lags_to(places[i]);
                        float score = 0;
                        for (int p = 0; p < table.count(); ++p) {
                          const float lag = lag_of(lags, p);
                          const float* below = table[p] + static_cast<int>(lag);
                          score += below[0] + (lag - static_cast<float>(static_cast<int>(lag))) *
                                                  (below[1] - below[0]);
                        }
                        // Between mirror images, which differ by rounding and by the grid, the
                        // earlier one wins.
                        scores[i] =
                            score * (1 - (geometry_.region ? 0 : 2e-3F) * static_cast<float>(i) /
                                             static_cast<float>(places.size()));
                      });
    std::vector<int> order(places.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](int i) { return scores[i]; });
    std::vector<Vec3> best(std::min(count, places.size()));
    for (std::size_t i = 0; i < best.size(); ++i) best[i] = places[order[i]];
    return best;
  }

  static std::vector<Vec3> halved(const std::vector<Vec3>& centres, double cell, bool has_height) {
    std::vector<Vec3> parts;
    for (const Vec3 centre : centres) {
      for (int corner = 0; corner < (has_height ? 8 : 4); ++corner) {
        const auto side = [=](int axis) {
          return (corner >> axis & 1) == 0 ? -cell / 4 : cell / 4;
        };
        parts.push_back(centre + Vec3{side(0), side(1), has_height ? side(2) : 0});
      }
    }
    return parts;
  }

  const Geometry& geometry_;
  Workers& workers_;
  std::vector<std::pair<int, int>> pairs_;
  double lag_rate_ = 0;
  double top_hertz_ = 0;
  /// A row for each pair, with no lag at `middle_`.
  RowBuffer correlations_;
  int middle_ = 0;
};

/// Ambisonics has no delays, so its directions are those whose harmonics lie in the signatures'
/// span, as in MUSIC.
std::vector<Vec3> locate_by_harmonics(const Geometry& geometry, const PerBin& signatures,
                                      const Floats& relevance, int count) {
  const int size = geometry.array.size();
  Eigen::MatrixXf span = Eigen::MatrixXf::Zero(size, size);
  for (int bin = 1; bin < std::ssize(signatures) && bin * geometry.bin_hertz < kHighestHertz;
       ++bin) {
    const Eigen::MatrixXcf columns = signatures[bin].stableNormalized();
    span += relevance[bin] * (columns * columns.adjoint()).real();
  }
  const std::vector<Vec3> candidates = geometry.candidates(0);
  std::vector<float> scores;
  scores.reserve(candidates.size());
  for (const Vec3 candidate : candidates) {
    const Eigen::VectorXf wave = geometry.steering(candidate, 0).real().normalized();
    scores.push_back(wave.dot(span * wave));
  }
  std::vector<Vec3> places(count);
  for (Vec3& place : places) {
    place = candidates[std::ranges::max_element(scores) - scores.begin()];
    for (std::size_t i = 0; i < scores.size(); ++i) {
      if (degrees_between(candidates[i], place) < kLeastDegreesApart) scores[i] = 0;
    }
  }
  return places;
}

}  // namespace

std::vector<Vec3> locate(const Geometry& geometry, const PerBin& signatures,
                         const Floats& relevance, int count, Workers& workers) {
  if (geometry.array.ambisonic())
    return locate_by_harmonics(geometry, signatures, relevance, count);
  Locator locator(geometry, signatures, relevance, workers);
  std::vector<Vec3> places(count);
  for (Vec3& place : places) {
    place = locator.strongest();
    locator.remove(place);
  }
  return places;
}

}  // namespace earfield
