#include "nodes/ica/separation_steps.h"

#include "nodes/ica/bin_alignment.h"
#include "nodes/ica/locator.h"
#include "nodes/ica/natural_gradient.h"
#include "nodes/ica/source_order.h"
#include "nodes/ica/source_steering.h"

namespace earfield {
namespace {

using Options = SeparationOptions;

Eigen::MatrixXcf unit_rows(Eigen::MatrixXcf rows) {
  for (auto row : rows.rowwise()) row.stableNormalize();
  return rows;
}

/// Rows of unit length, nudged away from being singular.
Eigen::MatrixXcf conditioned(Eigen::MatrixXcf rows) {
  rows = unit_rows(std::move(rows));
  rows.diagonal().array() += 1e-3F;
  return rows;
}

}  // namespace

template <class Make>
PerBin SeparationSteps::per_bin(Workers& workers, const Make& make) const {
  PerBin matrices(microphones_->bins());
  spread(workers, microphones_->bins(), [&](int bin) { matrices[bin] = make(bin); });
  return matrices;
}

SeparationSteps::SeparationSteps(const Spectrogram& microphones, const Options& options,
                                 Workers& workers)
    : microphones_(&microphones),
      subspace_(std::make_shared<Subspace>(
          microphones, options.most_components(microphones.channels()), workers)),
      sources_(options.sources > 0 ? options.sources
                                   : std::min(subspace_->count_sources(options.heard_apart),
                                              Options::kMostEstimated)),
      size_(options.keep_microphones
                ? microphones.channels()
                : std::min(microphones.channels(), sources_ + options.background)),
      outputs_(sources_),
      demixing_(microphones.bins(), Eigen::MatrixXcf::Identity(size_, size_)) {
  Components principal{demixing_, demixing_};
  spread(workers, microphones.bins(), [&](int bin) {
    if (options.keep_microphones) {
      const float rms =
          subspace_->colouring(bin, sources_).stableNorm() / std::sqrt(static_cast<float>(size_));
      principal.demixing[bin] /= rms;
      principal.mixing[bin] *= rms;
    } else {
      principal.demixing[bin] = subspace_->whitening(bin, size_);
      principal.mixing[bin] = subspace_->colouring(bin, size_);
    }
  });
  principal_ = std::make_shared<Components>(std::move(principal));
}

void SeparationSteps::start(const Options& options, Workers& workers, const Separation* previous) {
  if (previous != nullptr) {
    demixing_ = per_bin(workers, [&](int bin) {
      return conditioned(previous->demixing[bin] * principal_->mixing[bin]);
    });
  } else if (options.start_located) {
    const PerBin bases = per_bin(workers, [&](int bin) { return subspace_->basis(bin, sources_); });
    const auto places =
        earfield::locate(*options.geometry, bases, subspace_->relevance(), sources_, workers);
    demixing_ = per_bin(workers, [&](int bin) { return aimed(*options.geometry, places, bin); });
  }
}

/// Each source's row passes the direct sound from its place, and rejects that from the others.
Eigen::MatrixXcf SeparationSteps::aimed(const Geometry& geometry, const std::vector<Vec3>& places,
                                        int bin) const {
  Eigen::MatrixXcf waves(microphones_->channels(), sources_);
  for (int n = 0; n < sources_; ++n) waves.col(n) = geometry.steering(places[n], bin);
  const Eigen::MatrixXcf whitening = principal_->demixing[bin].topRows(sources_);
  Eigen::MatrixXcf mixing = Eigen::MatrixXcf::Identity(size_, size_);
  mixing.topLeftCorner(sources_, sources_) = whitening * waves;
  return conditioned(safe_inverse(mixing));
}

const Spectrogram& SeparationSteps::whitened(Workers& workers) {
  if (!whitened_)
    whitened_ =
        std::make_shared<Spectrogram>(transformed(*microphones_, principal_->demixing, 0, workers));
  return *whitened_;
}

void SeparationSteps::demix(const Options& options, Workers& workers, const Separation* previous) {
  start(options, workers, previous);
  if (microphones_->frames() == 0) return;
  if (options.method == Options::Method::fdica)
    return natural_gradient(whitened(workers), options.iterations, demixing_, workers);
  const auto steer = [&](int first, int end, int bases) {
    const auto progress = [&](int done) {
      options.progress(0.4 + 0.4 * (first + done) / options.iterations);
    };
    steer_sources(whitened(workers), subspace_->relevance(),
                  {sources_, end - first, bases, options.seed, progress}, demixing_, workers);
  };
  // ILRMA has many poor optima, and AuxIVA leads it towards a good one.
  const int opening = options.iterations / 4;
  steer(0, opening, 0);
  if (!options.start_located) align(0, options, workers);
  steer(opening, options.iterations, options.method == Options::Method::ilrma ? options.bases : 0);
}

PerBin SeparationSteps::mixing_of(const PerBin& rotations, Workers& workers) const {
  return per_bin(workers, [&](int bin) {
    return (principal_->mixing[bin] * safe_inverse(rotations[bin])).leftCols(sources_).eval();
  });
}

void SeparationSteps::align(double band_hertz, const Options& options, Workers& workers) {
  if (microphones_->frames() == 0) return;
  const auto orders = align_bins(
      transformed(whitened(workers), demixing_, 0, workers), mixing_of(demixing_, workers),
      subspace_->relevance(), static_cast<int>(std::ceil(band_hertz / options.bin_hertz)), workers);
  for (std::size_t bin = 0; bin < demixing_.size(); ++bin)
    demixing_[bin].topRows(sources_) = demixing_[bin](orders[bin], Eigen::all).eval();
}

SeparationSteps::Components SeparationSteps::independent(Workers& workers) const {
  const PerBin rows = per_bin(workers, [&](int bin) { return unit_rows(demixing_[bin]); });
  return {per_bin(workers, [&](int bin) { return (rows[bin] * principal_->demixing[bin]).eval(); }),
          mixing_of(rows, workers)};
}

const SeparationSteps::Components& SeparationSteps::settled(Workers& workers) {
  whitened_.reset();
  if (!settled_) settled_ = std::make_shared<Components>(independent(workers));
  return *settled_;
}

void SeparationSteps::cluster(const Options& options, Workers& workers) {
  if (options.clusters > 0) outputs_ = options.clusters;
  clusters_.emplace(settled(workers).mixing, subspace_->relevance(), options.geometry,
                    options.bin_hertz, outputs_, options.seed);
}

void SeparationSteps::locate(const Options& options, Workers& workers) {
  settled(workers);
  if (options.location == Options::Location::centroid) {
    places_ = clusters_->places(*options.geometry, workers);
    return;
  }
  for (int output = 0; output < outputs_; ++output) {
    options.progress(0.8 + 0.2 * output / outputs_);
    places_.push_back(place_of(output, *options.geometry, workers));
  }
}

Vec3 SeparationSteps::place_of(int output, const Geometry& geometry, Workers& workers) const {
  const PerBin& mixing = settled_->mixing;
  const PerBin own = per_bin(workers, [&](int bin) {
    Eigen::VectorXcf strongest = Eigen::VectorXcf::Zero(microphones_->channels());
    for (int n = 0; n < sources_; ++n) {
      if (output_of(bin, n) == output && mixing[bin].col(n).squaredNorm() > strongest.squaredNorm())
        strongest = mixing[bin].col(n);
    }
    return strongest;
  });
  // A bin in which the output is little above the noise says nothing of its place.
  Floats weights = subspace_->relevance();
  for (int bin = 0; bin < microphones_->bins(); ++bin) {
    const float power = own[bin].squaredNorm();
    const float share = power / (power + 10 * subspace_->noise(bin, sources_) + 1e-30F);
    weights[bin] *= share * share * share;
  }
  return earfield::locate(geometry, own, weights, 1, workers)[0];
}

/// The gain that gives a component of unknown scale its true size and phase.
std::complex<float> SeparationSteps::scale(const Options& options, int bin, int component) const {
  const Eigen::VectorXcf heard = settled_->mixing[bin].col(component);
  if (options.projection == Options::Projection::average) return heard.mean();
  if (options.projection == Options::Projection::microphone) return heard[options.microphone];
  const Geometry& geometry = *options.geometry;
  const Vec3 place = places_[output_of(bin, component)];
  int nearest = 0;
  for (int m = 1; m < heard.size(); ++m) {
    if (geometry.delay(m, place) < geometry.delay(nearest, place)) nearest = m;
  }
  const double seconds = geometry.delay(nearest, place);
  const double gain = geometry.region ? std::max(seconds * geometry.speed_of_sound, 0.1) : 1;
  return heard[nearest] *
         std::complex<float>(std::polar(gain, radians(360) * bin * options.bin_hertz * seconds));
}

Eigen::MatrixXcf SeparationSteps::projected(const Options& options, int bin) const {
  Eigen::MatrixXcf filters = Eigen::MatrixXcf::Zero(outputs_, microphones_->channels());
  for (int n = 0; n < sources_; ++n)
    filters.row(output_of(bin, n)) += scale(options, bin, n) * settled_->demixing[bin].row(n);
  if (options.most_gain > 0) {
    const Eigen::MatrixXcf basis = subspace_->basis(bin, size_);
    Eigen::MatrixXcf gains = filters * basis;
    gains.array() /= (gains.array().abs() / options.most_gain).max(1);
    filters = gains * basis.adjoint();
  }
  if (!filters.allFinite()) filters.setZero();
  return filters;
}

Separation SeparationSteps::project(const Options& options, Workers& workers,
                                    const Separation* previous) {
  Separation result{.demixing = settled(workers).demixing, .places = places_};
  result.filters = per_bin(workers, [&](int bin) { return projected(options, bin); });
  const Spectrogram outputs = transformed(*microphones_, result.filters, 0, workers);
  result.energies = energies_of(outputs);
  result.select(
      previous == nullptr
          ? strongest_first(result.energies)
          : best_match(transformed(*microphones_, previous->filters, 0, workers), outputs));
  return result;
}

}  // namespace earfield
