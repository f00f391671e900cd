#include "nodes/ica/phase_clusters.h"

#include <map>
#include <random>

namespace earfield {

namespace {

constexpr int kIterations = 30;
constexpr double kUnknownSpacing = 0.1;

}  // namespace

std::vector<PhaseClusters::Group> PhaseClusters::groups_of(const std::optional<Geometry>& geometry,
                                                           int microphones) {
  std::map<int, Group> by_number;
  for (int m = 0; m < microphones; ++m)
    by_number[geometry ? geometry->array[m].group : 0].members.push_back(m);
  std::vector<Group> groups;
  for (const auto& entry : by_number) {
    Group& group = groups.emplace_back(entry.second);
    group.crossing_seconds = kUnknownSpacing / kSpeedOfSound;
    if (!geometry) continue;
    const auto reach = [&](int from) {
      double farthest = 0.001;
      for (const int m : group.members)
        farthest =
            std::max(farthest, norm(geometry->array[m].position - geometry->array[from].position));
      return farthest;
    };
    group.reference = std::ranges::min(group.members, {}, reach);
    group.crossing_seconds = reach(group.reference) / geometry->speed_of_sound;
  }
  return groups;
}

template <class Lead>
Eigen::VectorXcf PhaseClusters::feature(const Lead& lead) const {
  Eigen::VectorXcf phasors(centres_.rows());
  int row = 0;
  for (const Group& group : groups_) {
    for (const int m : group.members)
      phasors[row++] = std::polar(1.0F, static_cast<float>(radians(90) * lead(m, group.reference) /
                                                           group.crossing_seconds));
  }
  return phasors;
}

Eigen::MatrixXf PhaseClusters::similarity(const Eigen::MatrixXcf& features) const {
  Eigen::MatrixXf sum = Eigen::MatrixXf::Zero(centres_.cols(), features.cols());
  std::ptrdiff_t first = 0;
  for (const Group& group : groups_) {
    const auto rows = std::ssize(group.members);
    sum += (centres_.middleRows(first, rows).adjoint() * features.middleRows(first, rows))
               .cwiseAbs2()
               .cwiseSqrt();
    first += rows;
  }
  return sum;
}

PhaseClusters::PhaseClusters(const PerBin& mixing, const Floats& relevance,
                             const std::optional<Geometry>& geometry, double bin_hertz,
                             int clusters, unsigned seed)
    : groups_(groups_of(geometry, static_cast<int>(mixing[0].rows()))),
      components_(static_cast<int>(mixing[0].cols())),
      centres_(mixing[0].rows(), clusters),
      labels_(mixing.size() * components_) {
  Eigen::MatrixXcf features(centres_.rows(), labels_.size());
  for (int i = 0; i < features.cols(); ++i) {
    const int bin = i / components_;
    const auto column = mixing[bin].col(i % components_);
    features.col(i) = feature([&](int m, int reference) {
      return std::arg(column[m] * std::conj(column[reference])) /
             (radians(360) * std::max(bin, 1) * bin_hertz);
    });
  }

  // Above spatial aliasing the phases mislead, so those bins do not move the centres.
  const double crossing = std::ranges::max(groups_, {}, &Group::crossing_seconds).crossing_seconds;
  const int unaliased =
      std::clamp(static_cast<int>(0.5 / crossing / bin_hertz), 2, static_cast<int>(mixing.size()));
  Floats weights(relevance.begin(), relevance.begin() + unaliased);
  std::fill_n(weights.begin(), unaliased / 5, 0.0F);
  const Eigen::MatrixXcf trusted = features.leftCols(unaliased * components_);

  // The components of one bin are different sources, so they make good first centres.
  std::minstd_rand random(seed + 1);
  float best = -1;
  Eigen::MatrixXcf best_centres = centres_;
  for (int attempt = 0; attempt < 8; ++attempt) {
    for (int k = 0, bin = 0; k < clusters; ++k) {
      if (k % components_ == 0) bin = unaliased / 2 + static_cast<int>(random() % (unaliased / 2));
      centres_.col(k) = features.col(bin * components_ + k % components_);
    }
    iterate(trusted, weights);
    const float score = similarity(trusted).colwise().maxCoeff().tail(trusted.cols() * 4 / 5).sum();
    if (!(score <= best)) std::tie(best, best_centres) = std::pair(score, centres_);
  }
  centres_ = best_centres;
  const Eigen::MatrixXf scores = similarity(features);
  for (int i = 0; i < features.cols(); ++i) scores.col(i).maxCoeff(&labels_[i]);
}

void PhaseClusters::iterate(const Eigen::MatrixXcf& features, const Floats& relevance) {
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    const Eigen::MatrixXf scores = similarity(features);
    Eigen::MatrixXcf sums = 1e-6F * centres_;
    for (int i = 0, nearest = 0; i < features.cols(); ++i) {
      scores.col(i).maxCoeff(&nearest);
      sums.col(nearest) += relevance[i / components_] * features.col(i);
    }
    centres_ =
        sums.unaryExpr([](std::complex<float> sum) { return std::polar(1.0F, std::arg(sum)); });
  }
}

std::vector<Vec3> PhaseClusters::places(const Geometry& geometry, Workers& workers) const {
  const Vec3 size = geometry.region ? geometry.region->high - geometry.region->low : Vec3{};
  const std::vector<Vec3> candidates = geometry.candidates(std::max(0.1, norm(size) / 80));
  Eigen::MatrixXf scores(centres_.cols(), candidates.size());
  spread(workers, std::ssize(candidates), [&](int i) {
    scores.col(i) = similarity(feature([&](int m, int reference) {
      return geometry.delay(reference, candidates[i]) - geometry.delay(m, candidates[i]);
    }));
  });
  std::vector<Vec3> places;
  for (int k = 0, best = 0; k < scores.rows(); ++k) {
    scores.row(k).maxCoeff(&best);
    places.push_back(candidates[best]);
  }
  return places;
}

}  // namespace earfield
