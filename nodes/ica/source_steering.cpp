#include "nodes/ica/source_steering.h"

#include <random>

#include "faust/kernels.h"

namespace earfield {

namespace {

constexpr int kWidth = Spectrogram::kBandWidth;
/// Of a source's mean power, below which no frame counts as quieter.
constexpr float kLeastVariance = 1e-4F;

/// A row for each bin of a band, and a column for each frame.
using Tile = Eigen::Matrix<float, kWidth, Eigen::Dynamic>;
using BandVector = Eigen::Matrix<float, kWidth, 1>;

class SourceSteering {
 public:
  SourceSteering(const Spectrogram& whitened, Floats relevance, const SteeringOptions& options,
                 const PerBin& demixing, Workers& workers)
      : size_(whitened.channels()),
        frames_(whitened.frames()),
        sources_(options.sources),
        workers_(workers),
        y_(transformed(whitened, demixing, size_, workers)),
        relevance_(std::move(relevance)),
        lanes_(workers.lanes(),
               {std::vector<Tile>(size_, Tile::Ones(kWidth, frames_)), Tile(kWidth, frames_)}),
        tallies_(y_.bands() * sources_),
        activity_(sources_) {
    relevance_.resize(y_.bands() * kWidth);
    // The matrix rides along as further frames, which are steered but not counted.
    for (int bin = 0; bin < y_.bins(); ++bin) {
      for (int i = 0; i < size_ * size_; ++i)
        y_.set(i / size_, frames_ + i % size_, bin, demixing[bin](i / size_, i % size_));
    }
    for_bands([&](int band, Lane& lane) { tally_power(band, lane); });
  }

  void iterate_vector() {
    for (int n = 0; n < sources_; ++n) activity_[n] = frame_power(n).cwiseInverse();
    for_bands([&](int band, Lane& lane) {
      for (int n = 0; n < sources_; ++n) lane.weights[n].rowwise() = activity_[n].row(0);
      steer(band, lane);
      tally_power(band, lane);
    });
  }

  /// Every basis starts flat, with the frames' powers shaken a little as its weights.
  void start_low_rank(int bases, unsigned seed) {
    std::minstd_rand random(seed + 1);
    const auto shake = [&](float value) {
      return value * (0.5F + static_cast<float>(random() % 1024) / 1024);
    };
    for (int n = 0; n < sources_; ++n)
      activity_[n] = (frame_power(n) / bases).replicate(bases, 1).unaryExpr(shake);
    spectra_.assign(tallies_.size(), Tile::Ones(kWidth, bases));
  }

  void iterate_low_rank(bool steers) {
    for_bands([&](int band, Lane& lane) {
      for (int n = 0; n < sources_; ++n) {
        weigh(band, n, lane);
        fit_spectra(band, n, lane);
        weigh(band, n, lane);
        const Tile weighted = relevance_of(band).asDiagonal() * spectra_[band * sources_ + n];
        Eigen::MatrixXf& tally = tallies_[band * sources_ + n];
        tally.resize(frames_, 2 * weighted.cols());
        for (int k = 0; k < weighted.cols(); ++k) {
          tally.col(k).noalias() = lane.misfit.transpose().lazyProduct(weighted.col(k));
          tally.col(weighted.cols() + k).noalias() =
              lane.weights[n].transpose().lazyProduct(weighted.col(k));
        }
      }
      if (steers) steer(band, lane);
    });
    for (int n = 0; n < sources_; ++n) {
      const Eigen::ArrayXXf sum = total(n).transpose();
      const auto bases = activity_[n].rows();
      activity_[n].array() *=
          ((sum.topRows(bases) + 1e-20F) / (sum.bottomRows(bases) + 1e-20F)).sqrt();
      activity_[n] = activity_[n].cwiseMax(kLeastVariance * activity_[n].mean());
    }
  }

  void write(PerBin& demixing) const {
    for (int bin = 0; bin < y_.bins(); ++bin) {
      for (int i = 0; i < size_ * size_; ++i)
        demixing[bin](i / size_, i % size_) = y_.at(i / size_, frames_ + i % size_, bin);
    }
  }

 private:
  struct Lane {
    /// The inverse of each component's variance.
    std::vector<Tile> weights;
    Tile misfit;
  };

  template <class Work>
  void for_bands(const Work& work) {
    workers_.for_each(y_.bands(), std::int64_t{2000} * size_ * size_ * frames_,
                      [&](int band, int lane) { work(band, lanes_[lane]); });
  }

  Eigen::Map<const BandVector> relevance_of(int band) const {
    return BandVector::Map(&relevance_[band * kWidth]);
  }

  /// Summed in the order of the bands, so that the threads make no difference.
  Eigen::MatrixXf total(int n) const {
    Eigen::MatrixXf sum = tallies_[n];
    for (int band = 1; band < y_.bands(); ++band) sum += tallies_[band * sources_ + n];
    return sum;
  }

  void tally_power(int band, Lane& lane) {
    for (int n = 0; n < sources_; ++n) {
      lane.weights[n].setOnes();
      kernels().misfit(y_.block(band, n), frames_, lane.weights[n].data(), lane.misfit.data(),
                       kWidth);
      tallies_[band * sources_ + n].noalias() =
          lane.misfit.transpose().lazyProduct(relevance_of(band));
    }
  }

  /// A row with a mean of about 1.
  Eigen::MatrixXf frame_power(int n) const {
    const Eigen::ArrayXXf power = total(n).transpose();
    return power / (power.mean() + 1e-20F) + kLeastVariance;
  }

  void weigh(int band, int n, Lane& lane) const {
    const Tile& spectra = spectra_[band * sources_ + n];
    Tile& variance = lane.weights[n];
    variance.setZero();
    for (int t = 0; t < frames_; ++t) {
      kernels().weighted_add(spectra.data(), kWidth, &activity_[n](0, t),
                             static_cast<int>(spectra.cols()), &variance(0, t), kWidth);
    }
    kernels().misfit(y_.block(band, n), frames_, variance.data(), lane.misfit.data(), kWidth);
  }

  void fit_spectra(int band, int n, const Lane& lane) {
    Tile& spectra = spectra_[band * sources_ + n];
    for (int k = 0; k < spectra.cols(); ++k) {
      const Eigen::RowVectorXf activity = activity_[n].row(k);
      BandVector above = BandVector::Zero();
      BandVector below = BandVector::Zero();
      kernels().weighted_add(lane.misfit.data(), kWidth, activity.data(), frames_, above.data(),
                             kWidth);
      kernels().weighted_add(lane.weights[n].data(), kWidth, activity.data(), frames_, below.data(),
                             kWidth);
      spectra.col(k) = (spectra.col(k).array() * (above.array() / below.array()).sqrt()).max(1e-6F);
    }
  }

  /// Each component in turn is the pivot: it is taken out of the others, and then scaled.
  void steer(int band, const Lane& lane) {
    const float least_power = 1e-6F * static_cast<float>(frames_);
    for (int pivot = 0; pivot < size_; ++pivot) {
      for (int step = 1; step <= size_; ++step) {
        const int n = (pivot + step) % size_;
        Eigen::Array<float, kWidth, 3> sums = Eigen::Array<float, kWidth, 3>::Zero();
        kernels().correlate(y_.block(band, n), y_.block(band, pivot), lane.weights[n].data(),
                            frames_, sums.data(), kWidth);
        const auto power = sums.col(2);
        if (n == pivot) {
          sums.col(0) =
              (power > least_power).select(1 - (static_cast<float>(frames_) / power).sqrt(), 0);
          sums.col(1) = 0;
        } else {
          sums.leftCols<2>().colwise() /= power + least_power;
        }
        kernels().steer(sums.data(), y_.block(band, pivot), frames_ + size_, y_.block(band, n),
                        kWidth);
      }
    }
  }

  int size_;
  int frames_;
  int sources_;
  Workers& workers_;
  Spectrogram y_;
  Floats relevance_;
  std::vector<Lane> lanes_;
  /// For each band and source: its part of a sum over all bins, with a row for each frame.
  std::vector<Eigen::MatrixXf> tallies_;
  /// For each band and source, a column for each basis.
  std::vector<Tile> spectra_;
  /// For each source, a column for each frame.
  std::vector<Eigen::MatrixXf> activity_;
};

}  // namespace

void steer_sources(const Spectrogram& whitened, const Floats& relevance,
                   const SteeringOptions& options, PerBin& demixing, Workers& workers) {
  SourceSteering steering(whitened, relevance, options, demixing, workers);
  if (options.bases > 0) steering.start_low_rank(options.bases, options.seed);
  for (int fit = 0; fit < options.fitting; ++fit) steering.iterate_low_rank(false);
  for (int iteration = 0; iteration < options.iterations; ++iteration) {
    options.progress(iteration);
    if (options.bases == 0) {
      steering.iterate_vector();
    } else {
      steering.iterate_low_rank(true);
    }
  }
  steering.write(demixing);
}

}  // namespace earfield
