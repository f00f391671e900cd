#include <thread>

#include "engine/dsp/convolve.h"
#include "engine/dsp/convolver.h"
#include "engine/dsp/delay_line.h"
#include "engine/dsp/float_hygiene.h"
#include "engine/dsp/fractional_delay.h"
#include "engine/dsp/linear_algebra.h"
#include "engine/dsp/resample.h"
#include "engine/dsp/stft.h"
#include "engine/graph/slow_job.h"
#include "engine/host/host_threads.h"
#include "tests/support/checks.h"
#include "tests/support/property.h"
#include "tests/support/signals.h"

namespace earfield::test::dsp_test {
namespace {

RowBuffer convolve_directly(Samples signal, Samples taps) {
  RowBuffer result(1, static_cast<int>(signal.size()));
  for (std::size_t n = 0; n < signal.size(); ++n) {
    for (std::size_t k = 0; k <= n && k < taps.size(); ++k) result[0][n] += taps[k] * signal[n - k];
  }
  return result;
}

/// Feeds `process` a block of every channel at a time.
RowBuffer in_blocks(const RowBuffer& input, int outputs, int block,
                    const std::function<void(int, ConstRows, Rows)>& process) {
  RowBuffer result(outputs, input.width());
  RowBuffer in(input.count(), block);
  RowBuffer out(outputs, block);
  for (int index = 0; (index + 1) * block <= input.width(); ++index) {
    for (int c = 0; c < input.count(); ++c) std::copy_n(input[c] + index * block, block, in[c]);
    process(index, in.rows(), out.rows());
    for (int c = 0; c < outputs; ++c) std::copy_n(out[c], block, result[c] + index * block);
  }
  return result;
}

TEST_CASE("the FFT is the Fourier sum") {
  RealFft fft(240);
  const RowBuffer x = noise(1, 240);
  std::ranges::copy(x.row(0), fft.samples());
  RowBuffer spectrum(2, fft.width());
  fft.forward(spectrum[0]);
  for (const int bin : {0, 1, 77, 120}) {
    CHECK(std::abs(std::complex<double>(spectrum[0][bin], spectrum[1][bin]) -
                   transform_at(x.row(0), bin, 240)) < 1e-5);
  }
  CHECK(nearest_fft_size(0.0213 * 48000) == 1024);
  CHECK(nearest_fft_size(0.0213 * 44100) == 960);
}

TEST_CASE("synthesis inverts analysis for any window, hop and tick") {
  for_all(60, [] {
    const int tick = 16 << any_from(0, 3);
    const int window = nearest_fft_size(any_from(2 * tick, 1500));
    const Framing framing{window, any_from(tick, window / 2),
                          static_cast<WindowShape>(any_from(0, 1))};
    const int delay = any_from(0, 100);
    Analysis analysis(1, framing, tick, delay, 1);
    Synthesis synthesis(1, framing, tick, 1);
    RowBuffer spectra(2, padded(framing.bins()));
    const RowBuffer x = noise(1, 4096);
    const RowBuffer y = in_blocks(x, 1, tick, [&](int index, ConstRows in, Rows out) {
      analysis.process(index, in, spectra.rows(), Workers::none());
      synthesis.process(index, spectra.rows(), out, Workers::none());
    });
    const int lag = delay + synthesis.latency();
    RC_ASSERT(error(y.row(0).subspan(lag), x.row(0).first(4096 - lag)) < -120);
  });
}

TEST_CASE("partitioned convolution is direct convolution") {
  for_all(30, [] {
    const ConvolverShape shape{any_from(1, 3), 2, any_from(1, 400), 16 << any_from(0, 3)};
    const RowBuffer x = noise(shape.inputs, 1024);
    const RowBuffer taps = noise(2 * shape.inputs, shape.taps, 2);
    Convolver convolver(shape, 1, 1);
    RealFft fft(2 * shape.block);
    std::vector<RowBuffer> expected(2, RowBuffer(1, 1024));
    for (int f = 0; f < taps.count(); ++f) {
      convolver.filters().set(f % 2, f / 2, taps.row(f), fft);
      expected[f % 2] = sum(expected[f % 2], convolve_directly(x.row(f / 2), taps.row(f)));
    }
    const RowBuffer y = in_blocks(x, 2, shape.block, [&](int, ConstRows in, Rows out) {
      convolver.process(in, out, Workers::none());
    });
    RC_ASSERT(error(y, stack(expected)) < -110);
  });
}

TEST_CASE("new filters fade in linearly, with the input's history") {
  const RowBuffer x = noise(1, 1024);
  const RowBuffer taps = noise(2, 200, 2);
  Convolver convolver({1, 1, 200, 64}, 4, 1);
  RealFft fft(128);
  convolver.filters().set(0, 0, taps.row(0), fft);
  convolver.spare().set(0, 0, taps.row(1), fft);
  const RowBuffer y = in_blocks(x, 1, 64, [&](int index, ConstRows in, Rows out) {
    if (index == 8) convolver.fade_to_spare();
    convolver.process(in, out, Workers::none());
  });
  RowBuffer expected = convolve_directly(x.row(0), taps.row(0));
  const RowBuffer after = convolve_directly(x.row(0), taps.row(1));
  for (int n = 512; n < 1024; ++n)
    expected[0][n] =
        std::lerp(expected[0][n], after[0][n], std::min(1.0F, static_cast<float>(n - 511) / 256));
  CHECK(error(y, expected) < -110);
}

TEST_CASE("whole-signal convolution can skip the start of its result") {
  const RowBuffer x = noise(1, 3000);
  CHECK(error(convolve(x.row(0), click(900, 700).rows(), 700), x) < -120);
}

TEST_CASE("a fractional delay of a sine is that sine, later") {
  for (const double fraction_of_nyquist : {0.01, 0.4, 0.85}) {
    for (const double delay : {20.0, 20.5, 33.137}) {
      const double hertz = 24000 * fraction_of_nyquist;
      DelayLine line(1, 60, 32);
      const RowBuffer y =
          in_blocks(tone(hertz, 48000, 4096), 1, 32, [&](int, ConstRows in, Rows out) {
            line.push(in);
            out.clear();
            add_delayed(line.now(0), {delay}, out[0], 32);
          });
      CHECK(error(middle(y.row(0)), middle(tone(hertz, 48000, 4096, delay / 48000).row(0))) < -60);
    }
  }
}

TEST_CASE("a delay that grows steadily lowers the pitch") {
  const RowBuffer x = tone(1000, 48000, 2000);
  RowBuffer y(1, 1000);
  add_delayed(x[0] + 480, {0}, {100}, y[0], 1000);
  CHECK(error(y, tone(900, 48000, 1000)) < -60);
}

TEST_CASE("resampling keeps amplitude and time") {
  const Floats y = resample(tone(1000, 44100, 4410).row(0), 44100, 48000);
  CHECK(error(middle(y), middle(tone(1000, 48000, 4800).row(0))) < -90);
}

TEST_CASE("wild values are zeroed and counted") {
  std::vector<float> values{1, NAN, -INFINITY, 1e30F, -2};
  CHECK(zero_wild_values({values.data(), 1, 5}, kLargestSample) == 3);
  CHECK(values == std::vector<float>{1, 0, 0, 0, -2});
}

TEST_CASE("denormals are flushed only while the guard lives") {
  volatile float tiny = 1e-30F;
  volatile float product = 1;
  {
    const FlushDenormals flush;
    product = tiny * 1e-10F;
  }
  CHECK(product == 0);
  product = tiny * 1e-10F;
  CHECK(product > 0);
}

TEST_CASE("the eigenvectors of a real symmetric matrix are real, and a solve undoes a product") {
  const RowBuffer entries = noise(1, 25);
  const Eigen::MatrixXcd root = Eigen::MatrixXf::Map(entries[0], 5, 5).cast<std::complex<double>>();
  const Eigen::MatrixXcd a = gram_of(root);
  const Eigenpairs pairs = eigenpairs_of(a);
  CHECK(pairs.vectors.imag().norm() == 0);
  CHECK(std::ranges::is_sorted(pairs.values));
  CHECK((product(a, pairs.vectors) - pairs.vectors * pairs.values.asDiagonal()).norm() < 1e-12);
  CHECK((solve_positive(a, product(a, root)) - root).norm() < 1e-9);
}

TEST_CASE("endless slow work is told to stop when its job is freed") {
  std::atomic<bool> started = false;
  bool gave_up = false;
  {
    SlowJob job(
        [&] {
          started = true;
          while (!job.stopping()) std::this_thread::yield();
          gave_up = true;
        },
        &host_threads());
    job.start();
    while (!started) std::this_thread::yield();
  }
  CHECK(gave_up);
}

}  // namespace
}  // namespace earfield::test::dsp_test
