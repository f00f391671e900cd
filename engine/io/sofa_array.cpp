#include "engine/io/sofa_array.h"

#include <Eigen/Cholesky>

#include "engine/io/array_responses.h"
#include "engine/io/sofa_file.h"
#include "engine/text/user_error.h"
#include "engine/text/words.h"

namespace earfield {
namespace {

constexpr int kFewestDirections = 8;
constexpr int kMostReceivers = 256;
/// Measurements closer than this add time and memory, and nothing else.
constexpr double kFinestDegrees = 2.9;

/// Weighted least squares on arrival - mean arrival = constant - position . direction / c.
std::vector<Microphone> acoustic_positions(const SofaResponses& set) {
  const int count = set.receivers();
  // What the directions leave open, as a ring leaves the height, is drawn to zero.
  std::vector<Eigen::Matrix4d> normals(count, 1e-4 * Eigen::Matrix4d::Identity());
  std::vector<Eigen::Vector4d> sums(count, Eigen::Vector4d::Zero());
  const double loudest = peak_of(set.responses.rows());
  Eigen::ArrayXd arrivals(count);
  Eigen::ArrayXd weights(count);
  for (int d = 0; d < std::ssize(set.directions); ++d) {
    for (int m = 0; m < count; ++m) {
      const ResponsePeak peak(set.responses.row(d * count + m));
      arrivals[m] = (peak.sample + set.delays[d * count + m]) / set.rate;
      weights[m] = peak.size / loudest;
    }
    arrivals -= (weights * arrivals).sum() / (weights.sum() + 1e-30);
    const auto [x, y, z] = set.directions[d];
    const Eigen::Vector4d row(x, y, z, 1);
    for (int m = 0; m < count; ++m) {
      normals[m] += weights[m] * row * row.transpose();
      sums[m] -= weights[m] * kSpeedOfSound * arrivals[m] * row;
    }
  }
  std::vector<Microphone> microphones(count);
  for (int m = 0; m < count; ++m) {
    const Eigen::Vector4d fit = normals[m].ldlt().solve(sums[m]);
    microphones[m].position = {fit.x(), fit.y(), fit.z()};
  }
  return microphones;
}

}  // namespace

std::vector<Microphone> read_sofa_array(const File& file) {
  const SofaResponses set = read_sofa_receivers(file);
  const auto refuse = [&](const std::string& cause) {
    fail("cannot use {} as an array: {}", file.name(), cause);
  };
  const int count = set.receivers();
  if (std::ssize(set.directions) < kFewestDirections)
    refuse(fmt::format("it has sources in {}, and needs {} or more, all round",
                       counted(std::ssize(set.directions), "direction"), kFewestDirections));
  if (count > kMostReceivers)
    refuse(fmt::format("it has {} receivers, and the limit is {}", count, kMostReceivers));
  if (peak_of(set.responses.rows()) == 0) refuse("its responses are silent");

  std::vector<Microphone> microphones = acoustic_positions(set);
  ArrayResponses measured(MicArray(microphones), set.rate);
  std::vector<Vec3> taken;
  const double too_near = std::cos(radians(kFinestDegrees));
  for (int d = 0; d < std::ssize(set.directions); ++d) {
    const Vec3 direction = set.directions[d];
    if (std::ranges::any_of(taken, [&](Vec3 other) { return dot(direction, other) > too_near; }))
      continue;
    if (measured.full()) refuse("there are too many measurements; thin them out");
    measured.add(taken.emplace_back(direction), set.responses.rows().slice(d * count, count),
                 std::span(set.delays).subspan(d * count, count));
  }
  const auto patterns = std::move(measured).directivities(absolute(file.path()).string());
  for (int m = 0; m < count; ++m) microphones[m].directivity = patterns[m];
  return microphones;
}

}  // namespace earfield
