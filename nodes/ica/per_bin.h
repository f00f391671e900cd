#pragma once

#include <vector>

#include <Eigen/Core>

#include "engine/dsp/bin_matrix.h"
#include "nodes/ica/spectrogram.h"

namespace earfield {

/// A matrix for each frequency bin.
using PerBin = std::vector<Eigen::MatrixXcf>;

/// Calls `work(index)` for each of `count` items that are all worth a thread.
template <class Work>
void spread(Workers& workers, std::ptrdiff_t count, const Work& work) {
  constexpr std::int64_t kPlenty = 10'000'000;
  workers.for_each(static_cast<int>(count), kPlenty, [&](int index, int /*lane*/) { work(index); });
}

/// Calls `work(bin, samples)` with a row for each channel and a column for each frame.
template <class Work>
void for_each_bin(const Spectrogram& spectrogram, Workers& workers, const Work& work) {
  // Gathered by the cache line.
  constexpr int kTogether = 16;
  spread(workers, (spectrogram.bins() + kTogether - 1) / kTogether, [&](int group) {
    const int first = group * kTogether;
    PerBin samples(std::min(kTogether, spectrogram.bins() - first),
                   Eigen::MatrixXcf(spectrogram.channels(), spectrogram.frames()));
    for (int c = 0; c < spectrogram.channels(); ++c) {
      for (int t = 0; t < spectrogram.frames(); ++t) {
        for (int i = 0; i < std::ssize(samples); ++i)
          samples[i](c, t) = spectrogram.at(c, t, first + i);
      }
    }
    for (int i = 0; i < std::ssize(samples); ++i) work(first + i, samples[i]);
  });
}

ComplexBinMatrix bin_matrix_of(const PerBin& matrices);

/// The inverse of a square matrix; where there is none, the least-squares stand-in.
Eigen::MatrixXcf safe_inverse(const Eigen::MatrixXcf& matrix);

/// Each bin's frames through that bin's matrix, with room for `spare` further frames.
Spectrogram transformed(const Spectrogram& spectrogram, const PerBin& matrices, int spare,
                        Workers& workers);

}  // namespace earfield
