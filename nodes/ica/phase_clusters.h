#pragma once

#include "nodes/ica/geometry.h"
#include "nodes/ica/per_bin.h"

namespace earfield {

/// Groups the components of all bins by where they come from (Niwa et al. 2009, eq. 10 to 15).
///
/// A component's phases, relative to a microphone of the same compact array and divided by the
/// frequency, are the same in every bin. k-means gathers those that are alike.
class PhaseClusters {
 public:
  /// `mixing` has a column for each component. Without a geometry the microphones are one array.
  PhaseClusters(const PerBin& mixing, const Floats& relevance,
                const std::optional<Geometry>& geometry, double bin_hertz, int clusters,
                unsigned seed);

  int cluster_of(int bin, int component) const { return labels_[bin * components_ + component]; }

  /// The place whose direct sound has the phases nearest to each cluster's centre.
  std::vector<Vec3> places(const Geometry& geometry, Workers& workers) const;

 private:
  struct Group {
    std::vector<int> members;
    /// The member nearest the middle, and the time that sound takes from it to the farthest.
    int reference = 0;
    double crossing_seconds = 0;
  };

  static std::vector<Group> groups_of(const std::optional<Geometry>& geometry, int microphones);
  /// Unit phasors, group by group. `lead(m, reference)` is in seconds.
  template <class Lead>
  Eigen::VectorXcf feature(const Lead& lead) const;
  /// Eq. 11: a row for each centre, and a column for each feature.
  Eigen::MatrixXf similarity(const Eigen::MatrixXcf& features) const;
  void iterate(const Eigen::MatrixXcf& features, const Floats& relevance);

  std::vector<Group> groups_;
  int components_;
  Eigen::MatrixXcf centres_;
  std::vector<int> labels_;
};

}  // namespace earfield
