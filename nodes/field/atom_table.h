#pragma once

#include <utility>
#include <vector>

#include "engine/dsp/strip_matrix.h"

namespace earfield {

/// The *atoms* F: the covariance of an array's components for unit power from each direction.
///
/// It holds one atom for each orbit of the array's mirrors. That of an image differs in signs
/// alone, by each entry's parity. So a sum over the atoms or over their entries is taken parity by
/// parity, with a Walsh-Hadamard transform before or after, and costs as much less as there are
/// mirrors.
class AtomTable {
 public:
  /// `firsts` is as in ArrayComponents.
  AtomTable(const std::vector<int>& firsts, int orbits, int strips);

  /// Takes entry (i, j) of an orbit's first atom from `entry(i, j)`, for i <= j.
  template <class Entry>
  void set(int orbit, int band, const Entry& entry) {
    float* value = atoms_[band / kStrip * orbits_ + orbit] + band % kStrip;
    for (const Part& part : parts_) {
      const std::complex<double> z = entry(part.i, part.j);
      *std::exchange(value, value + kStrip) =
          static_cast<float>(part.imaginary ? z.imag() : z.real());
    }
  }

  int mirrors() const { return static_cast<int>(firsts_.size()) - 1; }
  int slots() const { return orbits_ * mirrors(); }

 private:
  friend class AtomSums;

  /// One real number of an atom's upper triangle.
  struct Part {
    int i;
    int j;
    bool imaginary;
  };

  int orbits_;
  /// In the order of their parities; and the first of each parity, and one past the last.
  std::vector<Part> parts_;
  std::vector<int> firsts_{0};
  /// For each strip of bands, a row for each orbit, with a strip for each part.
  RowBuffer atoms_;
};

/// One thread's sums over a table, for one strip of bands at a time. They go by *batches* of slots,
/// so that an atom that was read for its traces is still in the cache for the next covariance.
class AtomSums {
 public:
  explicit AtomSums(const AtomTable& table);

  /// Calls `work(first, count)` for each batch.
  template <class Work>
  void for_each_batch(const Work& work) const {
    for (int first = 0; first < table_->slots(); first += batch_)
      work(first, std::min(batch_, table_->slots() - first));
  }

  /// Adds p F to the covariance, for a batch's strips of powers p. The first batch starts it anew.
  void add_covariance(int strip, int first, ConstRows powers) noexcept;
  /// The same for all the slots.
  void set_covariance(int strip, ConstRows powers) noexcept;
  /// The upper triangle of that, with a strip of noise on its diagonal.
  void write_covariance(const float* noise, StripMatrix& covariance) const noexcept;

  /// Two matrices that are Hermitian but for their rounding.
  void set_operands(const StripMatrix& a, const StripMatrix& b) noexcept;
  /// tr(F A) and tr(F B), in two rows that have a strip for each slot of a batch.
  ConstRows traces(int strip, int first, int count) noexcept;

 private:
  /// A row for each of a batch's orbits, and a column for each part of that parity.
  ConstStrips atoms(int strip, int first, int parity) const;

  const AtomTable* table_;
  int batch_;
  /// A strip for each part; the operands have them for A and then for B.
  RowBuffer covariance_;
  RowBuffer operands_;
  /// Two strips for each slot of a batch.
  Floats batch_sums_;
};

}  // namespace earfield
