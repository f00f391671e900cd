#include "nodes/field/array_components.h"

#include "engine/dsp/linear_algebra.h"
#include "engine/dsp/row_algebra.h"
#include "engine/dsp/strip_array.h"

namespace earfield {

Eigen::MatrixXcd ArrayComponents::Parity::combined(const Eigen::MatrixXcd& waves) const {
  Eigen::MatrixXcd sums = Eigen::MatrixXcd::Zero(waves.rows(), std::ssize(combinations));
  for (int c = 0; c < sums.cols(); ++c) {
    for (const auto [microphone, weight] : combinations[c])
      sums.col(c) += weight * waves.col(microphone);
  }
  return sums;
}

ArrayComponents::ArrayComponents(const ArrayMirrors& mirrors, const std::vector<int>& modelled,
                                 int microphones, int most, const Eigen::MatrixXcd& diffuse,
                                 const Bands& bands)
    : bands_(bands),
      modelled_(modelled),
      reduced_(most < std::ssize(modelled)),
      plain_(mirrors.size() == 1 && microphones == std::ssize(modelled)) {
  for (int parity = 0; parity < mirrors.size(); ++parity)
    parities_.push_back({mirrors.combinations(parity)});
  if (reduced_) keep_strongest(most, diffuse);
  for (Parity& parity : parities_) {
    const auto all = static_cast<int>(parity.combinations.size());
    if (reduced_) {
      parity.reduction = ComplexBinMatrix(parity.kept, all, bands.bins());
    } else {
      parity.kept = all;
    }
    firsts_.push_back(firsts_.back() + parity.kept);
  }
  adjoint_bases_.assign(strips_of(bands), StripMatrix(microphones, size()));
}

void ArrayComponents::keep_strongest(int most, const Eigen::MatrixXcd& diffuse) {
  std::vector<std::pair<double, Parity*>> powers;
  for (Parity& parity : parities_) {
    if (parity.combinations.empty()) continue;
    const Eigenpairs pairs = eigenpairs_of(gram_of(parity.combined(diffuse)), false);
    for (const double power : pairs.values) powers.emplace_back(power, &parity);
  }
  std::ranges::stable_sort(powers, std::greater(), &std::pair<double, Parity*>::first);
  for (const auto& [power, parity] : std::span(powers).first(most)) ++parity->kept;
}

Eigen::MatrixXcd ArrayComponents::design(int band, const Eigen::MatrixXcd& waves,
                                         const Eigen::VectorXd& weights) {
  Eigen::MatrixXcd responses(waves.rows(), size());
  StripMatrix& adjoint = adjoint_bases_[band / kStrip];
  const int lane = band % kStrip;
  for (int first = 0; Parity & parity : parities_) {
    if (parity.kept == 0) continue;
    Eigen::MatrixXcd own = parity.combined(waves);
    Eigen::MatrixXcd basis = Eigen::MatrixXcd::Identity(own.cols(), parity.kept);
    if (reduced_) {
      basis = eigenpairs_of(gram_of(weights.cwiseSqrt().asDiagonal() * own))
                  .vectors.rightCols(parity.kept);
      own = product(own, basis);
    }
    responses.middleCols(first, parity.kept) = own;
    for (int k = 0; k < parity.kept; ++k, ++first) {
      for (int c = 0; c < basis.rows(); ++c) {
        const std::complex<float> entry(basis(c, k));
        for (int n = 0; reduced_ && n < bands_.bins_in(band); ++n)
          parity.reduction.set(k, c, bands_.first_bin(band) + n, entry);
        for (const auto [m, weight] : parity.combinations[c])
          adjoint.set(modelled_[m], first, lane,
                      adjoint.get(modelled_[m], first, lane) +
                          static_cast<float>(weight) * std::conj(entry));
      }
    }
  }
  return responses;
}

RowBuffer ArrayComponents::make_scratch() const {
  return {2 * (size() + static_cast<int>(modelled_.size())), padded(bands_.bins())};
}

ConstRows ArrayComponents::of(ConstRows microphones, Rows scratch) const noexcept {
  if (plain_ && !reduced_) return microphones;
  for (int first = 0; const Parity& parity : parities_) {
    if (parity.kept == 0) continue;
    const Rows kept = scratch.slice(2 * first, 2 * parity.kept);
    const Rows sums = reduced_ ? scratch.slice(2 * size(), 2 * parity.reduction.inputs()) : kept;
    for (int c = 0; !plain_ && c < sums.count / 2; ++c) {
      const Rows sum = complex_row(sums, c);
      sum.clear();
      for (const auto [m, weight] : parity.combinations[c])
        add_scaled(complex_row(microphones, modelled_[m]), static_cast<float>(weight), sum);
    }
    if (reduced_) parity.reduction.apply(plain_ ? microphones : sums, kept, Workers::none());
    first += parity.kept;
  }
  return scratch.slice(0, 2 * size());
}

void ArrayComponents::add_own_noise(int strip, int microphone, float power,
                                    StripMatrix& covariance) const noexcept {
  const auto re = [&](int k) { return strip_at(adjoint_bases_[strip](microphone, k)); };
  const auto im = [&](int k) { return strip_at(adjoint_bases_[strip](microphone, k) + kStrip); };
  for (int i = 0; i < size(); ++i) {
    for (int j = i; j < size(); ++j) {
      strip_at(covariance(i, j)) += power * (re(i) * re(j) + im(i) * im(j));
      strip_at(covariance(i, j) + kStrip) += power * (re(i) * im(j) - im(i) * re(j));
    }
  }
}

}  // namespace earfield
