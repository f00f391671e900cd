#include "tools/lab/inspection/array_health.h"

#include "faust/kernels.h"

namespace earfield {
namespace {

Framing usual_framing(double rate) {
  const int window = nearest_fft_size(0.0213 * rate);
  return {window, window / 2};
}

}  // namespace

ArrayHealth::ArrayHealth(const MicArray& array, std::vector<int> channels, double rate)
    : array_(array),
      framing_(usual_framing(rate)),
      channels_(std::move(channels)),
      analysis_(array.size(), framing_, block(), 0, 1),
      calibrator_(array, framing_, rate, {}),
      samples_(array.size(), block()),
      spectra_(2 * array.size(), padded(framing_.bins())) {}

void ArrayHealth::add(ConstRows recording) {
  for (int m = 0; m < samples_.count(); ++m)
    std::ranges::copy(recording.row(channels_[m]), samples_[m]);
  analysis_.process(blocks_++, samples_.rows(), spectra_.rows(), Workers::none());
  calibrator_.observe(spectra_.rows());
}

ArrayHealth::SoundPart ArrayHealth::sound_part(ConstRows recording,
                                               const std::function<bool(int)>& is_faulty) const {
  SoundPart part;
  for (int m = 0; m < array_.size(); ++m) {
    if (array_[m].group != array_[0].group || is_faulty(m)) continue;
    part.microphones.push_back(array_[m]);
    part.numbers.push_back(m + 1);
  }
  part.sound = RowBuffer(static_cast<int>(part.numbers.size()), recording.width);
  for (int row = 0; row < part.sound.count(); ++row) {
    const int m = part.numbers[row] - 1;
    kernels().scale(recording[channels_[m]], calibrator_.gains()[m], part.sound[row],
                    recording.width);
  }
  return part;
}

}  // namespace earfield
