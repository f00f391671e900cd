#pragma once

#include <memory>

#include "nodes/ica/phase_clusters.h"
#include "nodes/ica/separation.h"
#include "nodes/ica/subspace.h"

namespace earfield {

/// The steps of Niwa et al. 2009, and what those so far have learnt. Take them in this order; any
/// may be left out. A copy goes on by itself.
class SeparationSteps {
 public:
  /// To either side of a bin, in the permutation alignment after ILRMA or AuxIVA.
  static constexpr double kAlignedBandHertz = 8;

  /// Components of unit power, as matrices from the microphones and back to them.
  struct Components {
    PerBin demixing;
    PerBin mixing;
  };

  /// Finds the signal subspace (eq. 4 and 5). `microphones` must outlive this.
  SeparationSteps(const Spectrogram& microphones, const SeparationOptions& options,
                  Workers& workers);
  /// Makes the components independent (eq. 6 to 8).
  void demix(const SeparationOptions& options, Workers& workers,
             const Separation* previous = nullptr);
  /// Puts them in the same order in every bin, judging together those within `band_hertz`.
  void align(double band_hertz, const SeparationOptions& options, Workers& workers);
  /// Says which output each belongs to (eq. 9 to 12).
  void cluster(const SeparationOptions& options, Workers& workers);
  /// Finds each output's place (eq. 14 and 15, or SRP-PHAT). It needs a geometry.
  void locate(const SeparationOptions& options, Workers& workers);
  /// Gives each component its true scale, and sums those of an output (eq. 13). Outputs come
  /// strongest first or, after a `previous` separation, in its order.
  Separation project(const SeparationOptions& options, Workers& workers,
                     const Separation* previous = nullptr);

  int sources() const { return sources_; }
  /// The principal components: the sources' and the background's.
  const Components& principal() const { return *principal_; }
  /// The demixing has rows for the background after the sources', and the mixing has no columns.
  Components independent(Workers& workers) const;

 private:
  template <class Make>
  PerBin per_bin(Workers& workers, const Make& make) const;
  int output_of(int bin, int component) const {
    return clusters_ ? clusters_->cluster_of(bin, component) : component;
  }
  void start(const SeparationOptions& options, Workers& workers, const Separation* previous);
  Eigen::MatrixXcf aimed(const Geometry& geometry, const std::vector<Vec3>& places, int bin) const;
  const Spectrogram& whitened(Workers& workers);
  PerBin mixing_of(const PerBin& rotations, Workers& workers) const;
  const Components& settled(Workers& workers);
  Vec3 place_of(int output, const Geometry& geometry, Workers& workers) const;
  std::complex<float> scale(const SeparationOptions& options, int bin, int component) const;
  Eigen::MatrixXcf projected(const SeparationOptions& options, int bin) const;

  const Spectrogram* microphones_;
  std::shared_ptr<const Subspace> subspace_;
  int sources_;
  /// The sources and the background.
  int size_;
  int outputs_;
  std::shared_ptr<const Components> principal_;
  /// The frames as principal components, while they are needed.
  std::shared_ptr<const Spectrogram> whitened_;
  /// From the principal components to the independent ones.
  PerBin demixing_;
  /// Set once the demixing is final.
  std::shared_ptr<const Components> settled_;
  std::optional<PhaseClusters> clusters_;
  std::vector<Vec3> places_;
};

}  // namespace earfield
