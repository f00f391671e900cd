#pragma once

#include "engine/dsp/strip_array.h"
#include "nodes/field/atom_table.h"

namespace earfield {

/// The fixed-point step of sparse Bayesian learning (Wipf and Rao 2007). For an observed covariance
/// C and a modelled one R = sum of p F over the atoms, each atom's power becomes
///
///     p tr(F R^-1 C R^-1) / tr(F R^-1).
///
/// It is one thread's, and works on one strip of bands at a time.
class SblUpdate {
 public:
  SblUpdate(const AtomTable& table, int size)
      : sums_(table), r_(size, size), r_inverse_c_(r_), r_inverse_c_r_inverse_(r_) {}

  /// `powers` has a strip for each slot.
  void start(int strip, ConstRows powers) noexcept {
    strip_ = strip;
    sums_.set_covariance(strip, powers);
  }

  /// R, for those powers and a strip of noise. The caller may add to it.
  StripMatrix& modelled(const float* noise) noexcept {
    sums_.write_covariance(noise, r_);
    return r_;
  }

  /// Takes a step from that R. Unless it is the last, the next can follow with no `start`.
  void step(const StripMatrix& c, Rows powers, float* noise, bool last) noexcept {
    r_.invert();
    r_inverse_c_.assign_product(r_, c);
    r_inverse_c_r_inverse_.assign_product(r_inverse_c_, r_);
    kernels().reweigh(trace(r_inverse_c_r_inverse_).data(), trace(r_).data(), noise, kStrip);
    sums_.set_operands(r_inverse_c_r_inverse_, r_);
    sums_.for_each_batch([&](int first, int count) {
      const ConstRows traces = sums_.traces(strip_, first, count);
      kernels().reweigh(traces[0], traces[1], powers[first], traces.width);
      if (!last) sums_.add_covariance(strip_, first, powers.slice(first, count));
    });
  }

  /// Of a Hermitian matrix.
  static StripArray trace(const StripMatrix& a) noexcept {
    StripArray sum = StripArray::Zero();
    for (int j = 0; j < a.rows(); ++j) sum += strip_at(a(j, j));
    return sum;
  }

 private:
  AtomSums sums_;
  int strip_ = 0;
  /// R, and then its inverse.
  StripMatrix r_;
  StripMatrix r_inverse_c_;
  StripMatrix r_inverse_c_r_inverse_;
};

}  // namespace earfield
