#include "nodes/ica/natural_gradient.h"

#include "engine/dsp/strip_array.h"
#include "engine/dsp/strip_matrix.h"

namespace earfield {

namespace {

constexpr float kStep = 0.5F;
/// The paper's beta, for components of unit power.
constexpr float kSharpness = 4;
constexpr float kSettled = 1e-3F;
/// So many frames are separated, squashed and correlated while they are in the nearest cache.
constexpr int kFramesTogether = 16;

/// The learning of one strip of bins.
class StripGradient {
 public:
  StripGradient(const Spectrogram& whitened, int first_bin)
      : size_(whitened.channels()),
        conjugates_(whitened.frames(), size_),
        demixing_(size_, size_),
        dependence_(demixing_),
        step_(demixing_),
        separated_(kFramesTogether, size_),
        squashed_(separated_) {
    constexpr int kRow = Spectrogram::kBandWidth;
    for (int c = 0; c < size_; ++c) {
      const float* z = whitened.block(first_bin / kRow, c) + first_bin % kRow;
      for (int t = 0; t < whitened.frames(); ++t, z += 2 * kRow) {
        strip_at(conjugates_(t, c)) = strip_at(z);
        strip_at(conjugates_(t, c) + kStrip) = -strip_at(z + kRow);
      }
    }
  }

  /// `matrices` are those of its bins. Each stops once it has settled.
  void learn(int iterations, std::span<Eigen::MatrixXcf> matrices) {
    std::vector<int> learning;
    for (int lane = 0; lane < std::ssize(matrices); ++lane) {
      for (int i = 0; i < size_ * size_; ++i)
        demixing_.set(i / size_, i % size_, lane, matrices[lane](i / size_, i % size_));
      learning.push_back(lane);
    }
    for (int left = iterations; left > 0 && !learning.empty(); --left) {
      const StripArray change = iterate();
      std::erase_if(learning, [&](int lane) {
        if (left > 1 && !(change[lane] < kSettled)) return false;
        for (int i = 0; i < size_ * size_; ++i)
          matrices[lane](i / size_, i % size_) = demixing_.get(i / size_, i % size_, lane);
        return true;
      });
    }
  }

 private:
  /// The sum of tanh(beta y) y^H over the frames, with y = W z.
  void correlate() {
    const StripKernels& kernel = strip_kernels();
    const Strips y = separated_.view().transposed();
    for (int first = 0; first < conjugates_.rows(); first += kFramesTogether) {
      const int frames = std::min(kFramesTogether, conjugates_.rows() - first);
      kernel.complex_product(demixing_.view(), conjugates_.view().from(first, 0), y,
                             {size_, frames, size_});
      kernel.squash(separated_(0, 0), kSharpness, squashed_(0, 0), 2 * frames * size_);
      kernel.complex_product(squashed_.view().transposed(), y, dependence_.view(),
                             {size_, size_, frames, first > 0});
    }
  }

  static StripArray norm_of(ConstRows strips) {
    StripArray sum = StripArray::Zero();
    for (int n = 0; n < strips.count; ++n) sum += strip_at(strips[n]).square();
    return sum.sqrt();
  }

  /// W -= step D W, with D the mean of that off its diagonal; and rows of unit length. It returns
  /// the norm of D.
  StripArray iterate() {
    correlate();
    for (int i = 0; i < size_; ++i) std::fill_n(dependence_(i, i), 2 * kStrip, 0.0F);
    // The product conjugates its second factor.
    StripMatrix conjugated = demixing_;
    const Rows w = demixing_.entries();
    for (int n = 1; n < w.count; n += 2) strip_at(conjugated.entries()[n]) *= -1;
    step_.assign_product(dependence_.view(), conjugated.view().transposed(), size_);
    const float mean = 1.0F / static_cast<float>(conjugates_.rows());
    for (int n = 0; n < w.count; ++n) strip_at(w[n]) -= kStep * mean * strip_at(step_.entries()[n]);
    for (int i = 0; i < size_; ++i) {
      const Rows row = w.slice(2 * size_ * i, 2 * size_);
      const StripArray to_unit = norm_of(row).max(1e-20F).inverse();
      for (int n = 0; n < row.count; ++n) strip_at(row[n]) *= to_unit;
    }
    return mean * norm_of(dependence_.entries());
  }

  int size_;
  /// Of z, with a row for each frame.
  StripMatrix conjugates_;
  StripMatrix demixing_;
  StripMatrix dependence_;
  StripMatrix step_;
  StripMatrix separated_;
  StripMatrix squashed_;
};

}  // namespace

void natural_gradient(const Spectrogram& whitened, int iterations, PerBin& demixing,
                      Workers& workers) {
  spread(workers, padded(whitened.bins()) / kStrip, [&](int strip) {
    const int first = strip * kStrip;
    StripGradient(whitened, first)
        .learn(iterations,
               std::span(demixing).subspan(first, std::min(kStrip, whitened.bins() - first)));
  });
}

}  // namespace earfield
