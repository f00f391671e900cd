#pragma once

#include <Eigen/Core>

#include "engine/dsp/bin_matrix.h"
#include "engine/dsp/strip_matrix.h"
#include "nodes/field/array_mirrors.h"

namespace earfield {

/// The signals that a FieldModel describes in place of the microphones: orthonormal combinations of
/// them, each with one parity, in the order of the parities. Of a large array only the strongest in
/// a diffuse field are kept, which differ from band to band.
class ArrayComponents {
 public:
  /// `mirrors` are of the `modelled` ones among so many microphones. `diffuse` has a column for
  /// each of those, and waves from all round in its rows; it decides how many each parity keeps.
  ArrayComponents(const ArrayMirrors& mirrors, const std::vector<int>& modelled, int microphones,
                  int most, const Eigen::MatrixXcd& diffuse, const Bands& bands);

  /// Chooses a band's components for such waves, whose rows count by `weights`, and returns the
  /// components' responses to them.
  Eigen::MatrixXcd design(int band, const Eigen::MatrixXcd& waves, const Eigen::VectorXd& weights);

  int size() const { return firsts_.back(); }
  /// The first component of a parity; that of one past the last is `size()`.
  const std::vector<int>& firsts() const { return firsts_; }

  RowBuffer make_scratch() const;
  /// The components of a frame of the microphones.
  ConstRows of(ConstRows microphones, Rows scratch) const noexcept;
  /// B^H, where B takes the microphones to the components.
  const StripMatrix& adjoint_basis(int strip) const { return adjoint_bases_[strip]; }
  /// Adds that of noise in one microphone to the upper triangle of the components' covariance.
  void add_own_noise(int strip, int microphone, float power,
                     StripMatrix& covariance) const noexcept;

 private:
  struct Parity {
    std::vector<ArrayMirrors::Combination> combinations;
    int kept = 0;
    /// From the combinations to those that are kept; empty unless `reduced_`.
    ComplexBinMatrix reduction;

    Eigen::MatrixXcd combined(const Eigen::MatrixXcd& waves) const;
  };

  void keep_strongest(int most, const Eigen::MatrixXcd& diffuse);

  Bands bands_;
  std::vector<int> modelled_;
  bool reduced_;
  /// Whether the combinations are the microphones themselves.
  bool plain_;
  std::vector<Parity> parities_;
  std::vector<int> firsts_{0};
  std::vector<StripMatrix> adjoint_bases_;
};

}  // namespace earfield
