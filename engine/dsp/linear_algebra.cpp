#include "engine/dsp/linear_algebra.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace earfield {

Eigen::MatrixXcd product(const Eigen::MatrixXcd& a, const Eigen::MatrixXcd& b) { return a * b; }

Eigen::MatrixXcd gram_of(const Eigen::MatrixXcd& a) { return product(a.adjoint(), a); }

Eigen::MatrixXcd solve_positive(const Eigen::MatrixXcd& a, const Eigen::MatrixXcd& b) {
  return a.llt().solve(b);
}

Eigen::MatrixXd solve_real_positive(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
  return a.llt().solve(b);
}

Eigenpairs eigenpairs_of(const Eigen::MatrixXcd& a, bool with_vectors) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXcd> solver(
      a, with_vectors ? Eigen::ComputeEigenvectors : Eigen::EigenvaluesOnly);
  return {solver.eigenvalues(), with_vectors ? solver.eigenvectors() : Eigen::MatrixXcd()};
}

}  // namespace earfield
