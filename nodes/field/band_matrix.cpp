#include "nodes/field/band_matrix.h"

#include "faust/kernels.h"

namespace earfield {

void BandMatrix::unpack(ConstRows packed) noexcept {
  const int n = packed.width;
  for (int j = 0; j < rows_; ++j) {
    std::fill_n(std::copy_n(packed[j * j], n, at(j, j)), n, 0.0F);
    for (int i = 0; i < j; ++i) {
      const float* entry = packed[j * j + 1 + 2 * i];
      std::copy_n(entry, 2 * n, at(i, j));
      kernels().scale(entry + n, -1, std::copy_n(entry, n, at(j, i)), n);
    }
  }
}

void BandMatrix::pack_for_trace(Rows packed) const noexcept {
  const int n = packed.width;
  for (int j = 0; j < rows_; ++j) {
    std::copy_n(at(j, j), n, packed[j * j]);
    for (int i = 0; i < j; ++i) {
      // Both triangles, whose rounding errors differ.
      float* entry = packed[j * j + 1 + 2 * i];
      const std::array signs{1.0F, -1.0F};
      std::copy_n(at(i, j), 2 * n, entry);
      for (int part = 0; part < 2; ++part)
        kernels().weighted_add(at(j, i) + part * n, 0, &signs[part], 1, entry + part * n, n);
    }
  }
}

// Gauss and Jordan's elimination, in place.
void BandMatrix::invert() noexcept {
  const int n = entries_.width();
  for (int k = 0; k < rows_; ++k) {
    float* pivot = at(k, k);
    for (int band = 0; band < n; ++band) spare_[0][band] = 1 / std::max(pivot[band], 1e-12F);
    std::fill_n(std::fill_n(pivot, n, 1.0F), n, 0.0F);
    for (int part = 0; part < 2 * columns_; ++part)
      kernels().multiply(at(k, 0) + part * n, spare_[0], at(k, 0) + part * n, n);
    for (int i = 0; i < rows_; ++i) {
      if (i == k) continue;
      std::copy_n(at(i, k), 2 * n, spare_[0]);
      std::fill_n(at(i, k), 2 * n, 0.0F);
      kernels().steer(spare_[0], at(k, 0), columns_, at(i, 0), n);
    }
  }
}

void BandMatrix::multiply(const BandMatrix& a, const BandMatrix& b) noexcept {
  entries().clear();
  for (int i = 0; i < rows_; ++i) {
    for (int k = 0; k < a.columns_; ++k)
      kernels().steer(a.at(i, k), b.at(k, 0), columns_, at(i, 0), entries_.width());
  }
  kernels().scale(entries_[0], -1, entries_[0], entries().size());
}

BandCovariance::BandCovariance(int channels, const Bands& bands)
    : bands_(bands),
      ones_(padded(bands.bins()), 1),
      products_(2 * channels + 1, padded(bands.bins())),
      packed_(channels * channels, bands.width()) {}

Rows BandCovariance::of(ConstRows spectra) noexcept {
  for (int j = 0; j < spectra.count / 2; ++j) {
    products_.rows().slice(0, 2 * j + 2).clear();
    kernels().power(spectra.re(j), 0, products_[0], spectra.width);
    for (int i = 0; i < j; ++i) {
      // The kernel's third row lands where the next entry will.
      std::fill_n(products_[1 + 2 * i], spectra.width, 0.0F);
      kernels().correlate(spectra.re(i), spectra.re(j), ones_.data(), 1, products_[1 + 2 * i],
                          spectra.width);
    }
    bands_.gather(products_.rows().slice(0, 2 * j + 1), packed_.rows().slice(j * j, 2 * j + 1));
  }
  return packed_.rows();
}

}  // namespace earfield
