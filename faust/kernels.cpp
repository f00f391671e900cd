// The kernels on rows.

#include "faust/kernels.h"

#include "faust/interface.h"

#define EARFIELD_QUOTE(word) #word
#define EARFIELD_NAME_OF(set) EARFIELD_QUOTE(set)

// NOLINTBEGIN(modernize-avoid-c-arrays,readability-*): Faust's interface.
namespace earfield::EARFIELD_SET {
namespace {
namespace faust {

#include "phases_classes.inc"
#include "rows_classes.inc"
#include "spectra_classes.inc"

}  // namespace faust

template <class Kernel>
[[gnu::flatten]] inline void run(int n, const float* const* in, float* const* out,
                                 const float* controls = nullptr) {
  Kernel kernel{};
  UI ui{controls};
  kernel.buildUserInterface(&ui);
  kernel.compute(n, const_cast<float**>(in), const_cast<float**>(out));
}

void multiply(const float* a, const float* b, float* out, int n) {
  const float* in[] = {a, b};
  run<faust::multiply>(n, in, &out);
}

void multiply_add(const float* a, const float* b, float* sum, int n) {
  const float* in[] = {sum, a, b};
  run<faust::multiply_add>(n, in, &sum);
}

void scale(const float* x, float factor, float* out, int n) {
  run<faust::scale>(n, &x, &out, &factor);
}

void rectify(float* x, int n) { run<faust::rectify>(n, &x, &x); }

void crossfade(const float* from, const float* to, const float* position, float* out, int n) {
  const float* in[] = {from, to, position};
  run<faust::crossfade>(n, in, &out);
}

void ramp(const float* x, float from, float to, const float* position, float* out, int n) {
  const float* in[] = {x, position};
  const float ends[] = {from, to};
  run<faust::ramp>(n, in, &out, ends);
}

// Rows of bands are so short that a loop along one is mostly overhead. With a length that the
// compiler knows, the loop unrolls, and what all the terms share stays in registers.

constexpr int kVector = 16;
constexpr int kStrip = 4 * kVector;

inline void copy_strip(const float* from, int length, float* to) {
  for (int i = 0; i < length; ++i) to[i] = from[i];
}

/// For tables that outgrow the nearest cache. It does no harm past their end.
inline void fetch_ahead(const float* strip, std::ptrdiff_t distance, int length) {
  for (int i = 0; i < length; i += kVector) __builtin_prefetch(strip + distance + i);
}

/// Calls `work(offset, length)` for each strip of a row.
template <class Work>
[[gnu::flatten]] inline void by_strips(int n, const Work& work) {
  int first = 0;
  for (; first + kStrip <= n; first += kStrip) work(first, kStrip);
  for (; first + kVector <= n; first += kVector) work(first, kVector);
  if (first < n) work(first, n - first);
}

/// Calls `work(sums, n)`; for rows of one strip, on a copy of the sums.
template <int Rows, class Work>
[[gnu::flatten]] inline void accumulate(float* sums, int n, Work work) {
  if (n != kStrip) return work(sums, n);
  alignas(64) float held[Rows * kStrip];
  copy_strip(sums, Rows * kStrip, held);
  work(held, kStrip);
  copy_strip(held, Rows * kStrip, sums);
}

// A long sum is taken four terms at a pass, then two, then one. Each of these takes as many
// passes of its size as fit, from term `first`, and returns the next term.

template <class Kernel, int Size>
int weighted_passes(const float* x, std::ptrdiff_t step, const float* weights, int first, int terms,
                    float* sum, int n) {
  for (; first + Size <= terms; first += Size) {
    const float* in[1 + Size] = {sum};
    for (int t = 0; t < Size; ++t) in[1 + t] = x + (first + t) * step;
    run<Kernel>(n, in, &sum, weights + first);
  }
  return first;
}

template <class Kernel, int Size, int Parts>
int dot_passes(const float* a, const float* b, int first, int terms, float* sum, int n) {
  const std::ptrdiff_t row = n;
  float* out[Parts];
  const float* in[Parts + 2 * Parts * Size];
  for (int part = 0; part < Parts; ++part) in[part] = out[part] = sum + part * row;
  for (; first + Size <= terms; first += Size) {
    const float** next = in + Parts;
    for (int t = first; t < first + Size; ++t) {
      for (int part = 0; part < Parts; ++part) *next++ = a + (t * Parts + part) * row;
      for (int part = 0; part < Parts; ++part) *next++ = b + (t * Parts + part) * row;
    }
    run<Kernel>(n, in, out);
  }
  return first;
}

void weighted_add(const float* x, std::ptrdiff_t step, const float* weights, int terms, float* sum,
                  int n) {
  accumulate<1>(sum, n, [&](float* held, int length) {
    int next = weighted_passes<faust::weighted4, 4>(x, step, weights, 0, terms, held, length);
    next = weighted_passes<faust::weighted2, 2>(x, step, weights, next, terms, held, length);
    weighted_passes<faust::weighted1, 1>(x, step, weights, next, terms, held, length);
  });
}

void dot_add(const float* a, const float* b, int terms, float* sum, int n) {
  int next = dot_passes<faust::dot4, 4, 1>(a, b, 0, terms, sum, n);
  next = dot_passes<faust::dot2, 2, 1>(a, b, next, terms, sum, n);
  dot_passes<faust::dot1, 1, 1>(a, b, next, terms, sum, n);
}

void complex_dot_add(const float* a, const float* b, int terms, float* sum, int n) {
  int next = dot_passes<faust::complex_dot4, 4, 2>(a, b, 0, terms, sum, n);
  next = dot_passes<faust::complex_dot2, 2, 2>(a, b, next, terms, sum, n);
  dot_passes<faust::complex_dot1, 1, 2>(a, b, next, terms, sum, n);
}

void power(const float* x, float forgetting, float* average, int n) {
  const float* in[] = {average, x, x + n};
  run<faust::power>(n, in, &average, &forgetting);
}

void wiener(const float* x, const float* own, const float* total, float floor, float* out, int n) {
  const float* in[] = {x, x + n, own, total};
  float* parts[] = {out, out + n};
  run<faust::wiener>(n, in, parts, &floor);
}

void minimum(const float* x, float* least, int n) {
  const float* in[] = {x, least};
  run<faust::minimum>(n, in, &least);
}

void track_minimum(const float* x, float forgetting, float* average, float* least, int n) {
  const float* in[] = {average, least, x};
  float* out[] = {average, least};
  run<faust::track_minimum>(n, in, out, &forgetting);
}

void subtract_noise(const float* x, const float* average, const float* noise, float factor,
                    float* out, int n) {
  const float* in[] = {x, average, noise};
  run<faust::subtract_noise>(n, in, &out, &factor);
}

void correlate(const float* y, const float* pivot, const float* weight, int frames, float* sums,
               int n) {
  accumulate<3>(sums, n, [=](float* held, int row) mutable {
    float* out[] = {held, held + row, held + 2 * row};
    for (int t = 0; t < frames; ++t, y += 2 * row, pivot += 2 * row, weight += row) {
      const float* in[] = {out[0], out[1], out[2], y, y + row, pivot, pivot + row, weight};
      run<faust::correlate>(row, in, out);
    }
  });
}

void steer(const float* v, const float* pivot, int frames, float* y, int n) {
  for (int t = 0; t < frames; ++t, y += 2 * n, pivot += 2 * n) {
    const float* in[] = {y, y + n, v, v + n, pivot, pivot + n};
    float* out[] = {y, y + n};
    run<faust::steer>(n, in, out);
  }
}

void misfit(const float* y, int frames, float* variance, float* misfit, int n) {
  for (int t = 0; t < frames; ++t, y += 2 * n, variance += n, misfit += n) {
    const float* in[] = {variance, y, y + n};
    float* out[] = {variance, misfit};
    run<faust::misfit>(n, in, out);
  }
}

void reweigh(const float* above, const float* below, float* x, int n) {
  const float* in[] = {x, above, below};
  run<faust::reweigh>(n, in, &x);
}

template <class Kernel, int Size>
int block_passes(const float* x, const float* gains, int first, int terms, int rows, float* sums,
                 int n) {
  const std::ptrdiff_t row = n;
  for (; first + Size <= terms; first += Size) {
    by_strips(n, [&](int offset, int length) {
      alignas(64) float held[Size][kStrip];
      for (int t = 0; t < Size; ++t)
        copy_strip(gains + (first + t) * row + offset, length, held[t]);
      for (int r = 0; r < rows; ++r) {
        float* sum = sums + r * row + offset;
        const float* in[1 + 2 * Size] = {sum};
        for (int t = 0; t < Size; ++t) {
          in[1 + 2 * t] = x + ((first + t) * rows + r) * row + offset;
          in[2 + 2 * t] = held[t];
        }
        run<Kernel>(length, in, &sum);
      }
    });
  }
  return first;
}

void weighted_blocks_add(const float* x, const float* gains, int terms, int rows, float* sums,
                         int n) {
  const int next = block_passes<faust::dot4, 4>(x, gains, 0, terms, rows, sums, n);
  block_passes<faust::dot1, 1>(x, gains, next, terms, rows, sums, n);
}

void twin_dot(const float* x, const float* a, const float* b, int terms, float* sums, int n) {
  const std::ptrdiff_t row = n;
  by_strips(n, [&](int offset, int length) {
    alignas(64) float held[2][kStrip];
    float* out[] = {held[0], held[1]};
    multiply(x + offset, a + offset, held[0], length);
    multiply(x + offset, b + offset, held[1], length);
    for (std::ptrdiff_t at = offset + row; at < terms * row; at += row) {
      const float* in[] = {held[0], held[1], x + at, a + at, b + at};
      fetch_ahead(x + at, 8 * row, length);
      run<faust::twin_dot>(length, in, out);
    }
    for (int i = 0; i < 2; ++i) copy_strip(held[i], length, sums + i * row + offset);
  });
}

void pair_dot_add(const float* x, const float* a, const float* b, int terms, float* sums, int n) {
  const std::ptrdiff_t row = n;
  float* out[] = {sums, sums + row, sums + 2 * row, sums + 3 * row};
  for (int t = 0; t < terms; t += 2, x += 4 * row, a += 4 * row, b += 4 * row) {
    const float* in[16] = {out[0], out[1], out[2], out[3], x, x + row, a, a + row, b, b + row};
    if (t + 1 == terms) return run<faust::pair_dot1>(n, in, out);
    for (int i = 4; i < 10; ++i) in[i + 6] = in[i] + 2 * row;
    run<faust::pair_dot2>(n, in, out);
  }
}

// Faust reads rows only forwards and without gaps, so these two shuffle by hand.

void unfold(const float* pairs, const float* twiddles, float* scratch, float* re, float* im,
            int n) {
  float* z_re = scratch + 2 * n;
  float* z_im = z_re + n + 16;
  EARFIELD_INDEPENDENT for (std::ptrdiff_t k = 0; k < n; ++k) {
    z_re[k] = pairs[2 * k];
    z_im[k] = pairs[2 * k + 1];
  }
  z_re[n] = pairs[0];
  z_im[n] = pairs[1];
  EARFIELD_INDEPENDENT for (std::ptrdiff_t k = 0; k < n; ++k) {
    scratch[k] = z_re[n - k];
    scratch[n + k] = z_im[n - k];
  }
  const float* in[] = {z_re, z_im, scratch, scratch + n, twiddles, twiddles + n};
  float* out[] = {re, im};
  const float half = 0.5F;
  run<faust::butterfly>(n, in, out, &half);
}

void fold(const float* re, const float* im, const float* twiddles, float* scratch, float* pairs,
          int n) {
  EARFIELD_INDEPENDENT for (std::ptrdiff_t k = 0; k < n; ++k) {
    scratch[k] = re[n - k];
    scratch[n + k] = im[n - k];
  }
  const float* in[] = {re, im, scratch, scratch + n, twiddles, twiddles + n};
  float* out[] = {scratch, scratch + n};
  const float one = 1;
  run<faust::butterfly>(n, in, out, &one);
  EARFIELD_INDEPENDENT for (std::ptrdiff_t k = 0; k < n; ++k) {
    pairs[2 * k] = scratch[k];
    pairs[2 * k + 1] = scratch[n + k];
  }
}

void phase_difference(const float* a, const float* b, float* angle, float* magnitude, int n) {
  const float* in[] = {a, a + n, b, b + n};
  float* out[] = {angle, magnitude};
  run<faust::phase_difference>(n, in, out);
}

void unwrap_phase(const float* bins, float slope, float steepest, float* angle, int n) {
  const float* in[] = {angle, bins};
  const float slopes[] = {slope, steepest};
  run<faust::unwrap_phase>(n, in, &angle, slopes);
}

void shift_phase(const float* x, const float* angle, float factor, float* out, int n) {
  const float* in[] = {x, x + n, angle};
  float* parts[] = {out, out + n};
  run<faust::shift_phase>(n, in, parts, &factor);
}

}  // namespace

extern const Kernels table = {EARFIELD_NAME_OF(EARFIELD_SET),
                              multiply,
                              multiply_add,
                              scale,
                              rectify,
                              crossfade,
                              ramp,
                              weighted_add,
                              dot_add,
                              complex_dot_add,
                              power,
                              wiener,
                              minimum,
                              track_minimum,
                              subtract_noise,
                              correlate,
                              steer,
                              misfit,
                              reweigh,
                              weighted_blocks_add,
                              twin_dot,
                              pair_dot_add,
                              unfold,
                              fold,
                              phase_difference,
                              unwrap_phase,
                              shift_phase};

}  // namespace earfield::EARFIELD_SET
// NOLINTEND(modernize-avoid-c-arrays,readability-*)
