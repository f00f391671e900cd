#include "tests/support/channel_tones.h"

#include <map>
#include <numbers>

#include "engine/dsp/fft.h"
#include "tests/support/signals.h"

namespace earfield::test {
namespace {

constexpr double kToneAmplitude = 0.1;
constexpr int kTones = 64;

int hertz_of(int channel) { return 200 + 100 * channel; }

/// Of a tenth of a second, so that each tone lies on a bin.
int tone_in(const float* samples, RealFft& fft) {
  for (int i = 0; i < fft.size(); ++i)
    fft.samples()[i] =
        static_cast<float>(samples[i] * (1 - std::cos(2 * std::numbers::pi * i / fft.size())));
  RowBuffer spectrum(2, fft.width());
  fft.forward(spectrum[0]);
  int found = 0;
  for (int channel = 0; channel < kTones; ++channel) {
    const int bin = hertz_of(channel) / 10;
    const double gain =
        std::hypot(spectrum[0][bin], spectrum[1][bin]) * 2 / fft.size() / kToneAmplitude;
    if (gain > 0.01) found = found == 0 && std::abs(gain - 1) < 0.05 ? channel + 1 : -1;
  }
  return found;
}

}  // namespace

RowBuffer channel_tones(int channels, int rate, int seconds) {
  RowBuffer sound(channels, seconds * rate);
  for (int c = 0; c < channels; ++c) {
    const RowBuffer second = tone(hertz_of(c), rate, rate);
    for (int i = 0; i < sound.width(); ++i)
      sound[c][i] = static_cast<float>(kToneAmplitude * second[0][i % rate]);
  }
  return sound;
}

std::vector<int> tones_in(const RowBuffer& sound, int rate) {
  RealFft fft(rate / 10);
  std::vector<int> tones;
  for (int c = 0; c < sound.count(); ++c) {
    std::map<int, int> votes;
    for (int end = sound.width(); end >= std::max(fft.size(), sound.width() - rate);
         end -= fft.size())
      ++votes[tone_in(sound[c] + end - fft.size(), fft)];
    // An xrun spoils a stretch or silences it, but cannot make a pure tone of a wrong or mixed one.
    const bool has_tone = !votes.empty() && votes.rbegin()->first > 0;
    const bool one_tone = has_tone && votes.upper_bound(0)->first == votes.rbegin()->first;
    tones.push_back(one_tone                                 ? votes.rbegin()->first
                    : votes.size() == 1 && votes.contains(0) ? 0
                                                             : -1);
  }
  return tones;
}

}  // namespace earfield::test
