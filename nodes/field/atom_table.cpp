#include "nodes/field/atom_table.h"

#include "engine/dsp/strip_array.h"

namespace earfield {
namespace {

/// A batch has about 64 kB of atoms.
int orbits_in_batch(int floats_in_atom) { return std::clamp(16384 / floats_in_atom, 4, 16); }

}  // namespace

AtomTable::AtomTable(const std::vector<int>& firsts, int orbits, int strips) : orbits_(orbits) {
  const auto parity_of = [&](int component) {
    return std::ranges::upper_bound(firsts, component) - firsts.begin() - 1;
  };
  for (int parity = 0; parity + 1 < std::ssize(firsts); ++parity) {
    for (int i = 0; i < firsts.back(); ++i) {
      for (int j = i; j < firsts.back(); ++j) {
        if ((parity_of(i) ^ parity_of(j)) != parity) continue;
        parts_.push_back({i, j, false});
        if (i != j) parts_.push_back({i, j, true});
      }
    }
    firsts_.push_back(static_cast<int>(parts_.size()));
  }
  // With an odd number of cache lines in a row, the rows do not compete for the same sets.
  atoms_ = RowBuffer(strips * orbits, (firsts_.back() | 1) * kStrip);
}

AtomSums::AtomSums(const AtomTable& table)
    : table_(&table),
      batch_(orbits_in_batch(table.atoms_.width()) * table.mirrors()),
      covariance_(table.firsts_.back(), kStrip),
      operands_(2 * table.firsts_.back(), kStrip),
      batch_sums_(2 * batch_ * kStrip) {}

ConstStrips AtomSums::atoms(int strip, int first, int parity) const {
  const RowBuffer& table = table_->atoms_;
  return ConstStrips{table[strip * table_->orbits_], table.width(), kStrip}.from(
      first / table_->mirrors(), table_->firsts_[parity]);
}

void AtomSums::add_covariance(int strip, int first, ConstRows powers) noexcept {
  const StripKernels& kernel = strip_kernels();
  const int mirrors = table_->mirrors();
  const int orbits = powers.count / mirrors;
  kernel.hadamard(powers.data, batch_sums_.data(), orbits, mirrors, 1);
  for (int parity = 0; parity < mirrors; ++parity) {
    const int part = table_->firsts_[parity];
    kernel.product(atoms(strip, first, parity).transposed(),
                   {&batch_sums_[parity * kStrip], 0, mirrors * kStrip},
                   {covariance_[part], kStrip, 0},
                   {table_->firsts_[parity + 1] - part, 1, orbits, first > 0});
  }
}

void AtomSums::set_covariance(int strip, ConstRows powers) noexcept {
  for_each_batch(
      [&](int first, int count) { add_covariance(strip, first, powers.slice(first, count)); });
}

void AtomSums::write_covariance(const float* noise, StripMatrix& covariance) const noexcept {
  for (int n = 0; const auto& [i, j, imaginary] : table_->parts_)
    strip_at(covariance(i, j) + (imaginary ? kStrip : 0)) = strip_at(covariance_[n++]);
  for (int j = 0; j < covariance.rows(); ++j) {
    strip_at(covariance(j, j)) += strip_at(noise);
    strip_at(covariance(j, j) + kStrip).setZero();
  }
}

// tr(F A) is the sum of F(j, j) A(j, j), and for i < j of Re F(i, j) conj(A(i, j) + conj A(j, i)).
// Both triangles are used, since their rounding errors differ.
void AtomSums::set_operands(const StripMatrix& a, const StripMatrix& b) noexcept {
  for (int n = 0; const StripMatrix* matrix : {&a, &b}) {
    const ConstStrips m = matrix->view();
    for (const auto& [i, j, imaginary] : table_->parts_) {
      auto weight = strip_at(operands_[n++]);
      if (imaginary) {
        weight = strip_at(m(i, j) + kStrip) - strip_at(m(j, i) + kStrip);
      } else {
        weight = (i == j ? 0.5F : 1.0F) * (strip_at(m(i, j)) + strip_at(m(j, i)));
      }
    }
  }
}

ConstRows AtomSums::traces(int strip, int first, int count) noexcept {
  const StripKernels& kernel = strip_kernels();
  const int mirrors = table_->mirrors();
  for (int parity = 0; parity < mirrors; ++parity) {
    const int part = table_->firsts_[parity];
    kernel.product(atoms(strip, first, parity),
                   {operands_[part], covariance_.count() * kStrip, kStrip},
                   {&batch_sums_[parity * kStrip], mirrors * kStrip, count * kStrip},
                   {count / mirrors, 2, table_->firsts_[parity + 1] - part});
  }
  kernel.hadamard(batch_sums_.data(), batch_sums_.data(), 2 * count / mirrors, mirrors, 1);
  return {batch_sums_.data(), 2, count * kStrip};
}

}  // namespace earfield
