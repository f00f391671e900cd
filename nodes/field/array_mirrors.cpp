#include "nodes/field/array_mirrors.h"

#include <algorithm>
#include <bit>

#include <Eigen/Core>

#include "engine/space/directions.h"

namespace earfield {
namespace {

constexpr int kVerticalAxis = 4;
/// They lie on a spiral, which has no symmetry of its own.
constexpr int kProbeDirections = 24;
constexpr int kProbeFrequencies = 4;

Vec3 reflected(int axes, Vec3 v) {
  const auto sign = [=](int axis) { return (axes >> axis & 1) == 0 ? 1 : -1; };
  return {sign(0) * v.x, sign(1) * v.y, sign(2) * v.z};
}

/// A column for each microphone: its responses to the probes' images.
Eigen::MatrixXcd probe_responses(const MicArray& array, int axes, double highest_hertz) {
  const double step = highest_hertz / kProbeFrequencies;
  Eigen::MatrixXcd responses(kProbeDirections * kProbeFrequencies, array.size());
  for (int row = 0; const Vec3 direction : sphere_directions(kProbeDirections)) {
    for (int m = 0; m < array.size(); ++m)
      array.manifold(m, reflected(axes, direction), {step / 2, step},
                     {&responses(row, m), kProbeFrequencies});
    row += kProbeFrequencies;
  }
  return responses;
}

/// The column of `responses` that is nearest to `wanted`, with either sign.
ArrayMirrors::Term nearest_column(const Eigen::MatrixXcd& responses,
                                  const Eigen::VectorXcd& wanted) {
  ArrayMirrors::Term nearest{0, 1};
  double least = std::numeric_limits<double>::max();
  for (int m = 0; m < responses.cols(); ++m) {
    const double likeness = responses.col(m).dot(wanted).real();
    const double distance = responses.col(m).squaredNorm() - 2 * std::abs(likeness);
    if (distance >= least) continue;
    least = distance;
    nearest = {m, std::copysign(1, likeness)};
  }
  return nearest;
}

}  // namespace

ArrayMirrors::Mirror ArrayMirrors::Mirror::after(const Mirror& other) const {
  Mirror both{axes ^ other.axes, partners};
  for (Term& partner : both.partners) {
    const Term next = other.partners[partner.microphone];
    partner = {next.microphone, partner.weight * next.weight};
  }
  return both;
}

ArrayMirrors::ArrayMirrors(const MicArray& array, Options options) : mirrors_(1) {
  for (int m = 0; m < array.size(); ++m) mirrors_[0].partners.push_back({m, 1});
  const Eigen::MatrixXcd plain = probe_responses(array, 0, options.highest_hertz);
  for (const int axes : {1, 2, 4, 3, 5, 6, 7}) {
    if (std::ranges::count(mirrors_, axes, &Mirror::axes) > 0) continue;
    if (!options.vertical && (axes & kVerticalAxis) != 0) continue;
    const Eigen::MatrixXcd images = probe_responses(array, axes, options.highest_hertz);
    Mirror mirror{axes, {}};
    double error = 0;
    for (int m = 0; m < array.size(); ++m) {
      const auto [partner, sign] =
          mirror.partners.emplace_back(nearest_column(plain, images.col(m)));
      error += (images.col(m) - sign * plain.col(partner)).squaredNorm();
    }
    if (error <= options.tolerance * plain.squaredNorm()) admit(mirror);
  }
}

// Microphones that hear alike can be paired in ways that form no group.
void ArrayMirrors::admit(const Mirror& mirror) {
  const auto commutes = [&](const Mirror& other) {
    return mirror.after(other) == other.after(mirror);
  };
  if (mirror.after(mirror) != mirrors_[0] || !std::ranges::all_of(mirrors_, commutes)) return;
  for (int old = 0, count = size(); old < count; ++old)
    mirrors_.push_back(mirror.after(mirrors_[old]));
}

Vec3 ArrayMirrors::image(int mirror, Vec3 direction) const {
  return reflected(mirrors_[mirror].axes, direction);
}

std::vector<ArrayMirrors::Combination> ArrayMirrors::combinations(int parity) const {
  std::vector<Combination> all;
  const auto microphones = std::ssize(mirrors_[0].partners);
  for (int m = 0; m < microphones; ++m) {
    const auto leads_to_lower = [&](const Mirror& g) { return g.partners[m].microphone < m; };
    if (std::ranges::any_of(mirrors_, leads_to_lower)) continue;
    Eigen::VectorXd weights = Eigen::VectorXd::Zero(microphones);
    for (unsigned g = 0; g < mirrors_.size(); ++g) {
      const auto [partner, sign] = mirrors_[g].partners[m];
      weights[partner] += std::popcount(g & parity) % 2 == 0 ? sign : -sign;
    }
    if (weights.isZero()) continue;
    weights.normalize();
    Combination& combination = all.emplace_back();
    for (int n = m; n < microphones; ++n) {
      if (weights[n] != 0) combination.push_back({n, weights[n]});
    }
  }
  return all;
}

ArrayMirrors::Orbits ArrayMirrors::orbits(std::span<const Vec3> directions) const {
  Orbits orbits;
  std::vector<Vec3> images;
  for (const Vec3 direction : directions) {
    const auto is_it = [&](Vec3 other) { return dot(other, direction) > 1 - 1e-9; };
    const auto slot = static_cast<int>(std::ranges::find_if(images, is_it) - images.begin());
    if (slot == std::ssize(images)) {
      for (int mirror = 0; mirror < size(); ++mirror) images.push_back(image(mirror, direction));
      orbits.leaders.push_back(direction);
      orbits.sizes.push_back(0);
    }
    orbits.slots.push_back(slot);
    ++orbits.sizes[slot / size()];
  }
  return orbits;
}

}  // namespace earfield
