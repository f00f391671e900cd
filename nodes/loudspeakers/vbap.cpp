#include "nodes/loudspeakers/vbap.h"

#include <algorithm>
#include <numeric>

#include "engine/space/directions.h"

namespace earfield {
namespace {

/// A direction this far from all loudspeakers gets an imaginary one. Under 90 degrees, the
/// triangles enclose the listener.
constexpr double kWidestGapDegrees = 84;
constexpr double kWidestPolarGapDegrees = 50;
/// Of an imaginary loudspeaker. It is low, so that a source in a gap stays at the nearer edge.
constexpr double kImaginaryGain = 0.25;

std::vector<Vec3> with_gaps_closed(std::vector<Vec3> corners) {
  const auto nearness = [&](Vec3 direction) {
    double cosine = -1;
    for (const Vec3 corner : corners) cosine = std::max(cosine, dot(corner, direction));
    return cosine;
  };
  for (const Vec3 pole : {Vec3{0, 0, 1}, Vec3{0, 0, -1}}) {
    if (nearness(pole) < std::cos(radians(kWidestPolarGapDegrees))) corners.push_back(pole);
  }
  // The horizon comes first, so that a ring's gaps are closed in its plane.
  for (const auto& candidates : {circle_directions(360), sphere_directions(2000)}) {
    const auto farthest = [&] { return std::ranges::min(candidates, {}, nearness); };
    while (nearness(farthest()) < std::cos(radians(kWidestGapDegrees)))
      corners.push_back(farthest());
  }
  return corners;
}

Vec3 left_to_right(Vec3 direction) { return {direction.x, -direction.y, direction.z}; }

}  // namespace

Vbap::Vbap(const std::vector<Vec3>& loudspeakers) {
  const std::vector<Vec3> corners = with_gaps_closed(loudspeakers);
  const int real = static_cast<int>(loudspeakers.size());
  mesh_ = SphereMesh(corners);
  players_.resize(corners.size());
  for (const auto& [a, b] : mesh_.edges()) {
    const auto [low, high] = std::minmax(a, b);
    if (low < real && high >= real) players_[high].first.push_back(low);
  }
  for (int corner = 0; corner < std::ssize(corners); ++corner) {
    auto& [players, gain] = players_[corner];
    if (players.empty()) {
      const auto nearest = std::ranges::max_element(
          loudspeakers, {}, [&](Vec3 other) { return dot(other, corners[corner]); });
      players = {static_cast<int>(nearest - loudspeakers.begin())};
    }
    gain = corner < real ? 1 : kImaginaryGain / std::sqrt(players.size());
  }
  for (const Vec3 own : loudspeakers) {
    const auto opposite = std::ranges::find_if(
        loudspeakers, [&](Vec3 other) { return norm(other - left_to_right(own)) < 1e-6; });
    if (opposite != loudspeakers.end())
      mirrors_.push_back(static_cast<int>(opposite - loudspeakers.begin()));
  }
  if (std::ssize(mirrors_) < real) mirrors_.clear();
}

void Vbap::add_gains(Vec3 direction, bool mirrored, std::span<float> gains) const noexcept {
  for (const auto& [corner, weight] :
       mesh_.surround(mirrored ? left_to_right(direction) : direction)) {
    const auto& [players, gain] = players_[corner];
    for (const int player : players)
      gains[mirrored ? mirrors_[player] : player] += static_cast<float>(weight * gain);
  }
}

void Vbap::gains(Vec3 direction, std::span<float> gains) const noexcept {
  std::ranges::fill(gains, 0.0F);
  add_gains(direction, false, gains);
  // Four loudspeakers in a plane are split by either diagonal, and both count alike.
  if (!mirrors_.empty()) add_gains(direction, true, gains);
  const float length =
      std::sqrt(std::inner_product(gains.begin(), gains.end(), gains.begin(), 0.0F));
  for (float& gain : gains) gain /= length;
}

}  // namespace earfield
