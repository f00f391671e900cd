#include "nodes/ica/separation.h"

#include <utility>

#include "nodes/ica/bin_alignment.h"
#include "nodes/ica/locator.h"
#include "nodes/ica/natural_gradient.h"
#include "nodes/ica/phase_clusters.h"
#include "nodes/ica/source_order.h"
#include "nodes/ica/source_steering.h"
#include "nodes/ica/subspace.h"

namespace earfield {

namespace {

using Options = SeparationOptions;

/// To either side of a bin, in the last permutation alignment.
constexpr double kBandHertz = 8;

class Separator {
 public:
  Separator(const Spectrogram& microphones, const Options& options, Workers& workers)
      : microphones_(microphones),
        options_(options),
        workers_(workers),
        subspace_(microphones, options.most_components(microphones.channels()), workers),
        sources_(options.sources > 0 ? options.sources
                                     : std::min(subspace_.count_sources(options.heard_apart),
                                                Options::kMostEstimated)),
        size_(std::min(microphones.channels(), sources_ + options.background)),
        whitening_(per_bin([&](int bin) { return subspace_.whitening(bin, size_); })) {}

  Separation run(const Separation* previous) {
    options_.progress(0.25);
    PerBin demixing =
        per_bin([&](int /*bin*/) { return Eigen::MatrixXcf::Identity(size_, size_); });
    if (previous != nullptr) {
      demixing = per_bin([&](int bin) { return resumed(previous->demixing[bin], bin); });
    } else if (options_.start_located) {
      const PerBin bases = per_bin([&](int bin) { return subspace_.basis(bin, sources_); });
      const auto places =
          locate(*options_.geometry, bases, subspace_.relevance(), sources_, workers_);
      demixing = per_bin([&](int bin) { return aimed(places, bin); });
    }
    demix(demixing);
    for (Eigen::MatrixXcf& rows : demixing) {
      for (auto row : rows.rowwise()) row.stableNormalize();
    }

    Separation result;
    result.demixing = per_bin([&](int bin) { return (demixing[bin] * whitening_[bin]).eval(); });
    mixing_ = mixing_of(demixing);
    if (options_.grouping == Options::Grouping::k_means)
      clusters_.emplace(mixing_, subspace_.relevance(), options_.geometry, options_.bin_hertz,
                        outputs(), options_.seed);
    if (options_.geometry) result.places = places();
    result.filters = per_bin([&](int bin) { return projected(result, bin); });
    return result;
  }

 private:
  template <class Make>
  PerBin per_bin(const Make& make) const {
    PerBin matrices(microphones_.bins());
    spread(workers_, microphones_.bins(), [&](int bin) { matrices[bin] = make(bin); });
    return matrices;
  }

  int outputs() const {
    return options_.grouping == Options::Grouping::k_means && options_.clusters > 0
               ? options_.clusters
               : sources_;
  }
  int output_of(int bin, int component) const {
    return clusters_ ? clusters_->cluster_of(bin, component) : component;
  }

  /// Rows of unit length, nudged away from being singular.
  static Eigen::MatrixXcf conditioned(Eigen::MatrixXcf rows) {
    for (auto row : rows.rowwise()) row.stableNormalize();
    rows.diagonal().array() += 1e-3F;
    return rows;
  }

  Eigen::MatrixXcf resumed(const Eigen::MatrixXcf& demixing, int bin) const {
    return conditioned(demixing * subspace_.colouring(bin, size_));
  }

  /// Each source's row passes the direct sound from its place, and rejects that from the others.
  Eigen::MatrixXcf aimed(const std::vector<Vec3>& places, int bin) const {
    Eigen::MatrixXcf waves(microphones_.channels(), sources_);
    for (int n = 0; n < sources_; ++n) waves.col(n) = options_.geometry->steering(places[n], bin);
    Eigen::MatrixXcf mixing = Eigen::MatrixXcf::Identity(size_, size_);
    mixing.topLeftCorner(sources_, sources_) = subspace_.whitening(bin, sources_) * waves;
    return conditioned(safe_inverse(mixing));
  }

  void demix(PerBin& demixing) const {
    if (microphones_.frames() == 0) return;
    const Spectrogram whitened = transformed(microphones_, whitening_, 0, workers_);
    if (options_.method == Options::Method::fdica)
      return natural_gradient(whitened, options_.iterations, demixing, workers_);
    const auto steer = [&](int first, int end, int bases) {
      const auto progress = [&](int done) {
        options_.progress(0.4 + 0.4 * (first + done) / options_.iterations);
      };
      steer_sources(whitened, subspace_.relevance(),
                    {sources_, end - first, bases, options_.seed, progress}, demixing, workers_);
    };
    // ILRMA has many poor optima, and AuxIVA leads it towards a good one.
    const int opening = options_.iterations / 4;
    steer(0, opening, 0);
    if (!options_.start_located) realign(whitened, demixing, 0);
    steer(opening, options_.iterations,
          options_.method == Options::Method::ilrma ? options_.bases : 0);
    // Both methods can settle with a whole band of two sources swapped.
    if (!options_.start_located && options_.iterations > 0)
      realign(whitened, demixing, static_cast<int>(std::ceil(kBandHertz / options_.bin_hertz)));
  }

  PerBin mixing_of(const PerBin& demixing) const {
    return per_bin([&](int bin) {
      return (subspace_.colouring(bin, size_) * safe_inverse(demixing[bin]))
          .leftCols(sources_)
          .eval();
    });
  }

  void realign(const Spectrogram& whitened, PerBin& demixing, int reach) const {
    const auto orders = align_bins(transformed(whitened, demixing, 0, workers_),
                                   mixing_of(demixing), subspace_.relevance(), reach, workers_);
    for (std::size_t bin = 0; bin < demixing.size(); ++bin)
      demixing[bin].topRows(sources_) = demixing[bin](orders[bin], Eigen::all).eval();
  }

  std::vector<Vec3> places() const {
    if (options_.location == Options::Location::centroid)
      return clusters_->places(*options_.geometry, workers_);
    std::vector<Vec3> found;
    for (int output = 0; output < outputs(); ++output) {
      options_.progress(0.8 + 0.2 * output / outputs());
      const PerBin own = per_bin([&](int bin) {
        Eigen::VectorXcf strongest = Eigen::VectorXcf::Zero(microphones_.channels());
        for (int n = 0; n < sources_; ++n) {
          if (output_of(bin, n) == output &&
              mixing_[bin].col(n).squaredNorm() > strongest.squaredNorm())
            strongest = mixing_[bin].col(n);
        }
        return strongest;
      });
      // A bin in which the output is little above the noise says nothing of its place.
      Floats weights = subspace_.relevance();
      for (int bin = 0; bin < microphones_.bins(); ++bin) {
        const float power = own[bin].squaredNorm();
        const float share = power / (power + 10 * subspace_.noise(bin, sources_) + 1e-30F);
        weights[bin] *= share * share * share;
      }
      found.push_back(locate(*options_.geometry, own, weights, 1, workers_)[0]);
    }
    return found;
  }

  /// The gain that gives a component of unknown scale its true size and phase.
  std::complex<float> scale(const Eigen::VectorXcf& heard, const std::vector<Vec3>& places,
                            int output, int bin) const {
    if (options_.projection == Options::Projection::average) return heard.mean();
    if (options_.projection == Options::Projection::microphone) return heard[options_.microphone];
    const Geometry& geometry = *options_.geometry;
    int nearest = 0;
    for (int m = 1; m < heard.size(); ++m) {
      if (geometry.delay(m, places[output]) < geometry.delay(nearest, places[output])) nearest = m;
    }
    const double seconds = geometry.delay(nearest, places[output]);
    const double gain = geometry.region ? std::max(seconds * geometry.speed_of_sound, 0.1) : 1;
    return heard[nearest] *
           std::complex<float>(std::polar(gain, radians(360) * bin * options_.bin_hertz * seconds));
  }

  Eigen::MatrixXcf projected(const Separation& result, int bin) const {
    Eigen::MatrixXcf filters = Eigen::MatrixXcf::Zero(outputs(), microphones_.channels());
    for (int n = 0; n < sources_; ++n) {
      const int output = output_of(bin, n);
      filters.row(output) +=
          scale(mixing_[bin].col(n), result.places, output, bin) * result.demixing[bin].row(n);
    }
    if (options_.most_gain > 0) {
      const Eigen::MatrixXcf basis = subspace_.basis(bin, size_);
      Eigen::MatrixXcf gains = filters * basis;
      gains.array() /= (gains.array().abs() / options_.most_gain).max(1);
      filters = gains * basis.adjoint();
    }
    if (!filters.allFinite()) filters.setZero();
    return filters;
  }

  const Spectrogram& microphones_;
  const Options& options_;
  Workers& workers_;
  Subspace subspace_;
  int sources_;
  /// The sources and the background.
  int size_;
  PerBin whitening_;
  /// How each microphone hears each source's component, which has unit power.
  PerBin mixing_;
  std::optional<PhaseClusters> clusters_;
};

}  // namespace

void Separation::select(const std::vector<int>& order) {
  const auto reorder = [&](auto& values) {
    const auto before = std::exchange(values, {});
    for (const int index : order) values.push_back(before[index]);
  };
  if (!places.empty()) reorder(places);
  reorder(energies);
  for (Eigen::MatrixXcf& rows : filters) rows = rows(order, Eigen::all).eval();
}

ComplexBinMatrix Separation::bin_matrix() const {
  ComplexBinMatrix matrix(static_cast<int>(filters[0].rows()), static_cast<int>(filters[0].cols()),
                          static_cast<int>(filters.size()));
  for (int out = 0; out < matrix.outputs(); ++out) {
    for (int in = 0; in < matrix.inputs(); ++in) {
      for (int bin = 0; bin < std::ssize(filters); ++bin)
        matrix.set(out, in, bin, filters[bin](out, in));
    }
  }
  return matrix;
}

std::vector<int> dead_microphones(const Spectrogram& microphones) {
  const std::vector<double> energies = energies_of(microphones);
  const double least = 1e-4 * std::ranges::max(energies);
  std::vector<int> dead;
  for (int m = 0; m < microphones.channels(); ++m) {
    if (energies[m] < least) dead.push_back(m);
  }
  return dead;
}

int living_microphone(int wanted, const std::vector<int>& dead) {
  if (std::ranges::count(dead, wanted) == 0) return wanted;
  int first = 0;
  while (std::ranges::count(dead, first) > 0) ++first;
  return first;
}

Separation separate(const Spectrogram& microphones, const SeparationOptions& options,
                    Workers& workers, const Separation* previous) {
  Separation result = Separator(microphones, options, workers).run(previous);
  const Spectrogram outputs = transformed(microphones, result.filters, 0, workers);
  result.energies = energies_of(outputs);
  result.select(previous == nullptr
                    ? strongest_first(result.energies)
                    : best_match(transformed(microphones, previous->filters, 0, workers), outputs));
  return result;
}

}  // namespace earfield
