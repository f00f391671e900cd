#include "engine/dsp/extra_channel_finder.h"

#include <utility>

#include "engine/dsp/linear_algebra.h"

namespace earfield {
namespace {

constexpr int kEnoughFrames = 1 << 18;
/// -40 dB, of an unused input beside a microphone, and of what a mix may have that they do not.
constexpr double kNegligiblePower = 1e-4;

}  // namespace

bool ExtraChannelFinder::add(ConstRows block) {
  if (const float peak = peak_of(block); peak == 0 || !(peak < 1e6)) return true;
  Eigen::MatrixXd changes(block.width, block.count);
  for (int c = 0; c < block.count; ++c) {
    for (int n = 0; n < block.width; ++n)
      changes(n, c) = block[c][n] - std::exchange(last_[c], block[c][n]);
  }
  Eigen::MatrixXd::Map(products_.data(), block.count, block.count) +=
      changes.transpose().lazyProduct(changes);
  return (frames_ += block.width) < kEnoughFrames;
}

bool ExtraChannelFinder::are_mixes(const std::vector<int>& extras,
                                   const std::vector<int>& microphones) const {
  const auto all = Eigen::MatrixXd::Map(products_.data(), std::ssize(last_), std::ssize(last_));
  Eigen::MatrixXd among = all(microphones, microphones);
  among.diagonal() *= 1 + 1e-9;
  const Eigen::MatrixXd across = all(microphones, extras);
  const Eigen::MatrixXd gains =
      solve_positive(among.cast<std::complex<double>>(), across.cast<std::complex<double>>())
          .real();
  for (int e = 0; e < std::ssize(extras); ++e) {
    const double power = product(extras[e], extras[e]);
    if (!(power - gains.col(e).dot(across.col(e)) < kNegligiblePower * power) ||
        gains.col(e).minCoeff() < -0.05 * gains.col(e).maxCoeff())
      return false;
  }
  return true;
}

std::vector<int> ExtraChannelFinder::microphones(int count) const {
  std::vector<double> powers(last_.size());
  for (int c = 0; c < std::ssize(powers); ++c) powers[c] = product(c, c);
  std::ranges::sort(powers, std::greater());
  if (count >= std::ssize(powers) || powers[count / 2] == 0) return {};
  std::vector<int> live;
  for (int c = 0; c < std::ssize(powers); ++c) {
    if (product(c, c) > kNegligiblePower * powers[count / 2]) live.push_back(c);
  }
  if (std::ssize(live) == count) return live;
  std::vector<int> found;
  for (int first = 0; first + count <= std::ssize(live); ++first) {
    const std::vector<int> run(live.begin() + first, live.begin() + first + count);
    std::vector<int> extras;
    std::ranges::set_difference(live, run, std::back_inserter(extras));
    if (!are_mixes(extras, run)) continue;
    if (!found.empty()) return {};
    found = run;
  }
  return found;
}

}  // namespace earfield
