#include "tests/support/two_clocks.h"

#include <numbers>
#include <random>

#include "tests/support/signals.h"

namespace earfield::test {
namespace {

constexpr int kToneHertz = 1000;
constexpr int kRampSeconds = 2;

/// Calls `visit(sample, e^(-i step n))` for each.
template <class Visit>
void demodulate(Samples samples, double step, const Visit& visit) {
  const double turn_re = std::cos(step);
  const double turn_im = -std::sin(step);
  double re = 1;
  double im = 0;
  for (const double sample : samples) {
    visit(sample, std::complex(re, im));
    const double next_im = re * turn_im + im * turn_re;
    re = re * turn_re - im * turn_im;
    im = next_im;
  }
}

/// Under a window, so that the negative frequency does not leak in.
std::complex<double> amplitude_at(Samples samples, double step) {
  std::complex<double> sum;
  double weights = 0;
  double x = 0;
  demodulate(samples, step, [&](double sample, std::complex<double> phasor) {
    x += 1.0 / static_cast<double>(samples.size());
    const double weight = x * (1 - x) * x * (1 - x);
    sum += weight * sample * phasor;
    weights += weight;
  });
  return 2.0 * sum / weights;
}

/// `step` is a guess at the radians in a sample.
double tone_snr(Samples samples, double step) {
  const std::size_t half = samples.size() / 2;
  const auto lag = static_cast<double>(half);
  step += std::arg(amplitude_at(samples.subspan(half, half), step) * std::polar(1.0, -step * lag) /
                   amplitude_at(samples.first(half), step)) /
          lag;
  const std::complex<double> amplitude = amplitude_at(samples, step);
  double noise = 0;
  demodulate(samples, step, [&](double sample, std::complex<double> phasor) {
    const double residual =
        sample - amplitude.real() * phasor.real() - amplitude.imag() * phasor.imag();
    noise += residual * residual;
  });
  return decibels(std::norm(amplitude) / 2 * static_cast<double>(samples.size()) / noise);
}

/// One device's callbacks.
struct Callbacks {
  Callbacks(ClockBridge::Side side, double ppm, double most_late,
            std::function<double(double)> holder, unsigned seed)
      : rate(side.rate * (1 + 1e-6 * ppm)),
        period(side.period),
        jitter(most_late),
        held(std::move(holder)),
        random(seed) {
    next();
  }

  void next() {
    frames += period;
    const double late = due() + jitter * period / rate * std::uniform_real_distribution()(random);
    time = std::max(time, held ? held(late) : late);
  }
  double due() const { return start + static_cast<double>(frames) / rate; }

  double rate;
  int period;
  double jitter;
  std::function<double(double)> held;
  std::mt19937 random;
  double start = 0;
  std::int64_t frames = 0;
  double time = 0;
};

}  // namespace

std::vector<TwoClocks::Second> TwoClocks::run(int seconds, Offences& offences) const {
  const int ramp = kRampSeconds * input.rate;
  Floats source(2 * (ramp + input.period));
  for (int i = 0; i < ramp + input.period; ++i) {
    source[2 * i] =
        static_cast<float>(0.5 * std::sin(2 * std::numbers::pi * kToneHertz * i / input.rate));
    source[2 * i + 1] = static_cast<float>(i % ramp) / static_cast<float>(ramp);
  }
  ClockBridge bridge(2, input, output);
  Callbacks microphone(input, input_ppm, jitter, input_held, 2 * seed);
  Callbacks headphones(output, output_ppm, jitter, output_held, 2 * seed + 1);
  const double step =
      2 * std::numbers::pi * kToneHertz / input.rate * microphone.rate / headphones.rate;
  RowBuffer block(2, output.period);
  std::vector<float> heard;
  std::vector<Second> result(1);
  while (std::ssize(result) <= seconds) {
    for (; microphone.time <= headphones.time; microphone.next()) {
      const double late = microphone.time - microphone.due();
      const RealtimeWatch watch(offences);
      bridge.push(std::span(source).subspan(2 * ((microphone.frames - input.period) % ramp),
                                            2 * input.period),
                  {microphone.time, late, tell_overdue ? late : 0});
    }
    // An output that is more than a period late runs dry, and starts afresh.
    const double late = headphones.time - headphones.due();
    const bool underran = late > output.period / headphones.rate;
    if (underran) headphones.start += late;
    const double played = headphones.due() + 2 * output.period / headphones.rate;
    const auto outcome = [&] {
      const RealtimeWatch watch(offences);
      return bridge.pull(block.rows(),
                         {headphones.time, played - headphones.time,
                          tell_overdue ? headphones.time - headphones.due() : 0},
                         underran);
    }();
    headphones.next();
    if (!outcome.ready) continue;

    Second& second = result.back();
    second.xruns += outcome.xrun ? 1 : 0;
    second.dropped_seconds += static_cast<double>(outcome.dropped_frames) / output.rate;
    second.reported_latency = bridge.latency();
    if (const float last = block[1][output.period - 1];
        last > 0.02 && last < 0.98 && std::abs(last - block[1][output.period - 2]) < 1e-4)
      second.latency = std::fmod((played - 1 / headphones.rate) * microphone.rate -
                                     last * static_cast<double>(ramp),
                                 ramp) /
                       microphone.rate;
    heard.insert(heard.end(), block[0], block[0] + output.period);
    if (std::ssize(heard) < output.rate) continue;
    // The tone begins within the first block's filter.
    const Samples tone = Samples(heard).subspan(result.size() == 1 ? 1024 : 0);
    second.snr = tone_snr(tone, step);
    second.snr_in_tenths = 1e9;
    for (std::size_t tenth = 0; tenth < 10; ++tenth)
      second.snr_in_tenths =
          std::min(second.snr_in_tenths,
                   tone_snr(tone.subspan(tenth * (tone.size() / 10), tone.size() / 10), step));
    heard.clear();
    result.emplace_back();
  }
  result.pop_back();
  return result;
}

}  // namespace earfield::test
