#include "tools/lab/listening/presentation.h"

#include <memory>

#include <ebur128.h>

#include "engine/dsp/convolve.h"
#include "engine/dsp/fade.h"
#include "engine/text/units.h"
#include "engine/text/user_error.h"
#include "faust/kernels.h"

namespace earfield {
namespace {

constexpr double kPresentedLufs = -26;
/// It leaves room for the browser's resampling.
constexpr double kHighestPeak = 0.7;
constexpr double kEndFadeSeconds = 0.005;
constexpr double kTransitionHertz = 500;

double lufs_of(const RowBuffer& sound, int rate) {
  const std::unique_ptr<ebur128_state, void (*)(ebur128_state*)> meter(
      ebur128_init(2, rate, EBUR128_MODE_I), [](ebur128_state* state) { ebur128_destroy(&state); });
  Floats frames;
  for (int n = 0; n < sound.width(); ++n) frames.insert(frames.end(), {sound[0][n], sound[1][n]});
  double lufs = -HUGE_VAL;
  if (meter && ebur128_add_frames_float(meter.get(), frames.data(), sound.width()) == 0)
    ebur128_loudness_global(meter.get(), &lufs);
  if (!std::isfinite(lufs))
    fail("a clip is silent, or under 0.4 s, so its loudness cannot be matched");
  return lufs;
}

void fade_ends(RowBuffer& sound, int rate) {
  const Floats fade =
      cosine_fade(std::min(sound.width(), static_cast<int>(kEndFadeSeconds * rate)));
  for (const int ear : {0, 1}) {
    for (int n = 0; n < std::ssize(fade); ++n) {
      sound[ear][n] *= fade[n];
      sound[ear][sound.width() - 1 - n] *= fade[n];
    }
  }
}

}  // namespace

RowBuffer low_passed(const RowBuffer& sound, double hertz, int rate) {
  // A sinc under a Blackman window, whose transition is 5.5 / length wide.
  using std::numbers::pi;
  const auto half = static_cast<int>(std::ceil(3 * rate / kTransitionHertz));
  const double cutoff = (2 * hertz + kTransitionHertz) / rate;
  RowBuffer taps(1, 2 * half + 1);
  for (int n = -half; n <= half; ++n) {
    const double window = 0.42 + 0.5 * std::cos(pi * n / half) + 0.08 * std::cos(2 * pi * n / half);
    taps[0][half + n] =
        static_cast<float>(window * (n == 0 ? cutoff : std::sin(pi * cutoff * n) / (pi * n)));
  }
  RowBuffer filtered = sound;
  for (const int ear : {0, 1})
    copy(convolve(sound.row(ear), taps.rows(), half).rows(), filtered.rows().slice(ear, 1));
  return filtered;
}

RowBuffer in_mono(const RowBuffer& sound) {
  RowBuffer mono = sound;
  for (int n = 0; n < sound.width(); ++n) mono[0][n] = mono[1][n] = (sound[0][n] + sound[1][n]) / 2;
  return mono;
}

void present_alike(const std::vector<RowBuffer*>& sounds, int rate) {
  const int frames = std::ranges::min(sounds, {}, &RowBuffer::width)->width();
  std::vector<double> gains;
  double peak = kHighestPeak;
  for (RowBuffer* sound : sounds) {
    *sound = first_frames(sound->rows(), frames);
    fade_ends(*sound, rate);
    gains.push_back(amplitude_of(kPresentedLufs - lufs_of(*sound, rate)));
    peak = std::max(peak, gains.back() * peak_of(sound->rows()));
  }
  for (std::size_t i = 0; i < sounds.size(); ++i) {
    const Rows rows = sounds[i]->rows();
    kernels().scale(rows.data, static_cast<float>(gains[i] * kHighestPeak / peak), rows.data,
                    rows.size());
  }
}

}  // namespace earfield
