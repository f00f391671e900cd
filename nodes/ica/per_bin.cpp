#include "nodes/ica/per_bin.h"

#include "engine/dsp/linear_algebra.h"
#include "faust/kernels.h"

namespace earfield {

ComplexBinMatrix bin_matrix_of(const PerBin& matrices) {
  ComplexBinMatrix matrix(static_cast<int>(matrices[0].rows()),
                          static_cast<int>(matrices[0].cols()), static_cast<int>(matrices.size()));
  for (int out = 0; out < matrix.outputs(); ++out) {
    for (int in = 0; in < matrix.inputs(); ++in) {
      for (int bin = 0; bin < std::ssize(matrices); ++bin)
        matrix.set(out, in, bin, matrices[bin](out, in));
    }
  }
  return matrix;
}

Eigen::MatrixXcf safe_inverse(const Eigen::MatrixXcf& matrix) {
  const Eigen::MatrixXcd exact = matrix.cast<std::complex<double>>();
  Eigen::MatrixXcd gram = gram_of(exact);
  gram.diagonal() = gram.diagonal().array() * (1 + 1e-10) + 1e-30;
  return solve_positive(gram, exact.adjoint()).cast<std::complex<float>>();
}

Spectrogram transformed(const Spectrogram& spectrogram, const PerBin& matrices, int spare,
                        Workers& workers) {
  constexpr int kWidth = Spectrogram::kBandWidth;
  Spectrogram result(static_cast<int>(matrices[0].rows()), spectrogram.bins(),
                     spectrogram.frames() + spare);
  result.set_frames(spectrogram.frames());
  spread(workers, spectrogram.bands(), [&](int band) {
    const int count = std::min(kWidth, spectrogram.bins() - band * kWidth);
    Floats negated(2 * kWidth);
    for (int out = 0; out < result.channels(); ++out) {
      for (int in = 0; in < spectrogram.channels(); ++in) {
        for (int i = 0; i < count; ++i) {
          negated[i] = -matrices[band * kWidth + i](out, in).real();
          negated[kWidth + i] = -matrices[band * kWidth + i](out, in).imag();
        }
        kernels().steer(negated.data(), spectrogram.block(band, in), result.frames(),
                        result.block(band, out), kWidth);
      }
    }
  });
  return result;
}

}  // namespace earfield
