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
      lanes_(lanes, {RealFft(2 * shape.block), Floats(2 * history_.width())}) {}

const float* Convolver::filter(const FilterMatrix& bank, int output, Lane& lane) const {
  const int before_wrap = shape_.partitions() - newest_;
  const ConstRows history = history_.rows();
  std::ranges::fill(lane.sum, 0.0F);
  kernels().complex_dot_add(bank.partition(output, 0), history.re(newest_ * shape_.inputs),
                            before_wrap * shape_.inputs, lane.sum.data(), history.width);
  kernels().complex_dot_add(bank.partition(output, before_wrap), history.re(0),
                            newest_ * shape_.inputs, lane.sum.data(), history.width);
  lane.fft.inverse(lane.sum.data());
  return lane.fft.samples() + shape_.block;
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
  workers.for_each(shape_.outputs, flops, [&](int output, int lane) {
    std::copy_n(filter(filters(), output, lanes_[lane]), block, out[output]);
    if (!fading()) return;
    kernels().crossfade(out[output], filter(spare(), output, lanes_[lane]),
                        &fade_[faded_blocks_ * block], out[output], block);
  });

  if (fading() && ++faded_blocks_ * block == std::ssize(fade_)) {
    faded_blocks_ = -1;
    heard_ = 1 - heard_;
  }
}

}  // namespace earfield
