#include "engine/dsp/convolver.h"

#include "engine/dsp/fade.h"
#include "faust/kernels.h"

namespace earfield {

FilterMatrix::FilterMatrix(ConvolverShape shape)
    : shape_(shape),
      spectra_(2 * shape.outputs * shape.partitions() * shape.inputs, padded(shape.block + 1)) {}

void FilterMatrix::set(int output, int input, std::span<const float> taps, RealFft& fft) noexcept {
  const float inverse_scale = 1.0F / static_cast<float>(fft.size());
  for (int p = 0; p < shape_.partitions(); ++p) {
    const int count = std::min(static_cast<int>(taps.size()), shape_.block);
    kernels().scale(taps.data(), inverse_scale, fft.samples(), count);
    std::fill(fft.samples() + count, fft.samples() + fft.size(), 0.0F);
    fft.forward(spectra_.rows().re((output * shape_.partitions() + p) * shape_.inputs + input));
    taps = taps.subspan(count);
  }
}

Convolver::Convolver(ConvolverShape shape, int fade_blocks, int lanes)
    : shape_(shape),
      banks_{FilterMatrix(shape), FilterMatrix(shape)},
      fade_(linear_fade(fade_blocks * shape.block)),
      last_block_(shape.inputs, shape.block),
      history_(2 * shape.partitions() * shape.inputs, padded(shape.block + 1)),
      lanes_(lanes, {RealFft(2 * shape.block), Floats(4 * history_.width())}) {}

void Convolver::accumulate(const FilterMatrix& bank, int first, int count, Lane& lane) const {
  const ConstRows history = history_.rows();
  const auto add = [&](int partition, int slot, int partitions) {
    const float* past = history.re(slot * shape_.inputs);
    const int terms = partitions * shape_.inputs;
    if (count == 1)
      return kernels().complex_dot_add(bank.partition(first, partition), past, terms,
                                       lane.sum.data(), history.width);
    kernels().pair_dot_add(past, bank.partition(first, partition),
                           bank.partition(first + 1, partition), terms, lane.sum.data(),
                           history.width);
  };
  std::ranges::fill(lane.sum, 0.0F);
  add(0, newest_, shape_.partitions() - newest_);
  add(shape_.partitions() - newest_, 0, newest_);
}

void Convolver::process(ConstRows in, Rows out, Workers& workers) noexcept {
  const int block = shape_.block;
  newest_ = (newest_ + shape_.partitions() - 1) % shape_.partitions();
  workers.for_each(shape_.inputs, lanes_[0].fft.flops(), [&](int input, int lane) {
    RealFft& fft = lanes_[lane].fft;
    std::copy_n(last_block_[input], block, fft.samples());
    std::copy_n(in[input], block, fft.samples() + block);
    std::copy_n(in[input], block, last_block_[input]);
    fft.forward(history_.rows().re(newest_ * shape_.inputs + input));
  });

  const std::int64_t flops = std::int64_t{fading() ? 8 : 4} * history_.rows().size();
  workers.for_each((shape_.outputs + 1) / 2, 2 * flops, [&](int pair, int index) {
    Lane& lane = lanes_[index];
    const int count = std::min(2, shape_.outputs - 2 * pair);
    for (int bank = 0; bank < (fading() ? 2 : 1); ++bank) {
      accumulate(bank == 0 ? filters() : spare(), 2 * pair, count, lane);
      for (int i = 0; i < count; ++i) {
        lane.fft.inverse(&lane.sum[2 * i * history_.width()]);
        const float* filtered = lane.fft.samples() + block;
        float* output = out[2 * pair + i];
        if (bank == 0) {
          std::copy_n(filtered, block, output);
        } else {
          kernels().crossfade(output, filtered, &fade_[faded_blocks_ * block], output, block);
        }
      }
    }
  });

  if (fading() && ++faded_blocks_ * block == std::ssize(fade_)) {
    faded_blocks_ = -1;
    heard_ = 1 - heard_;
  }
}

}  // namespace earfield
