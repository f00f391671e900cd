#pragma once

#include <Eigen/Core>

namespace earfield {

// Dense algebra for preparation and learning; all of it allocates. Each takes seconds to compile,
// so it is compiled here alone.

/// A B
Eigen::MatrixXcd product(const Eigen::MatrixXcd& a, const Eigen::MatrixXcd& b);
/// A^H A
Eigen::MatrixXcd gram_of(const Eigen::MatrixXcd& a);
/// A^-1 B, for a positive definite A, by Cholesky's factors.
Eigen::MatrixXcd solve_positive(const Eigen::MatrixXcd& a, const Eigen::MatrixXcd& b);
/// The same in real numbers. It reads A's lower triangle.
Eigen::MatrixXd solve_real_positive(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b);

struct Eigenpairs {
  /// From the least.
  Eigen::VectorXd values;
  /// A column for each; empty unless they were asked for.
  Eigen::MatrixXcd vectors;
};
/// Of a Hermitian matrix, from its lower triangle. A real one has real vectors.
Eigenpairs eigenpairs_of(const Eigen::MatrixXcd& a, bool with_vectors = true);

}  // namespace earfield
