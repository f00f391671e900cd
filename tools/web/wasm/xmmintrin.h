// PFFFT has no code for WebAssembly's vectors. This gives its SSE code the little that it uses.

#pragma once

#include <wasm_simd128.h>

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): SSE's names.
typedef __f32x4 __m128;

#define _mm_setzero_ps() ((__m128)wasm_f32x4_splat(0))
#define _mm_set1_ps(x) ((__m128)wasm_f32x4_splat(x))
#define _mm_add_ps(a, b) ((a) + (b))
#define _mm_sub_ps(a, b) ((a) - (b))
#define _mm_mul_ps(a, b) ((a) * (b))
#define _mm_unpacklo_ps(a, b) __builtin_shufflevector(a, b, 0, 4, 1, 5)
#define _mm_unpackhi_ps(a, b) __builtin_shufflevector(a, b, 2, 6, 3, 7)
#define _MM_SHUFFLE(d, c, b, a) ((d) << 6 | (c) << 4 | (b) << 2 | (a))
#define _mm_shuffle_ps(a, b, lanes)                                                 \
  __builtin_shufflevector(a, b, (lanes) % 4, (lanes) / 4 % 4, 4 + (lanes) / 16 % 4, \
                          4 + (lanes) / 64)
#define _MM_TRANSPOSE4_PS(a, b, c, d)                                             \
  do {                                                                            \
    const __m128 low_ac = _mm_unpacklo_ps(a, c), high_ac = _mm_unpackhi_ps(a, c); \
    const __m128 low_bd = _mm_unpacklo_ps(b, d), high_bd = _mm_unpackhi_ps(b, d); \
    (a) = _mm_unpacklo_ps(low_ac, low_bd);                                        \
    (b) = _mm_unpackhi_ps(low_ac, low_bd);                                        \
    (c) = _mm_unpacklo_ps(high_ac, high_bd);                                      \
    (d) = _mm_unpackhi_ps(high_ac, high_bd);                                      \
  } while (0)
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)
