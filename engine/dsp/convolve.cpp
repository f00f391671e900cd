#include "engine/dsp/convolve.h"

#include <bit>

#include "engine/dsp/convolver.h"

namespace earfield {

RowBuffer convolve(std::span<const float> signal, ConstRows responses, int skip) {
  const int block = std::clamp(static_cast<int>(std::bit_ceil(responses.width / 4U)), 256, 16384);
  Convolver convolver({1, responses.count, responses.width, block}, 1, 1);
  RealFft fft(2 * block);
  for (int r = 0; r < responses.count; ++r) convolver.filters().set(r, 0, responses.row(r), fft);

  const int length = static_cast<int>(signal.size());
  RowBuffer result(responses.count, length);
  RowBuffer in(1, block);
  RowBuffer out(responses.count, block);
  for (int start = 0; start < length + skip; start += block) {
    in.rows().clear();
    if (start < length) std::copy_n(&signal[start], std::min(block, length - start), in[0]);
    convolver.process(in.rows(), out.rows(), Workers::none());
    const int first = std::max(start, skip);
    const int count = std::min(start + block, length + skip) - first;
    for (int r = 0; r < responses.count && count > 0; ++r)
      std::copy_n(out[r] + first - start, count, result[r] + first - skip);
  }
  return result;
}

}  // namespace earfield
