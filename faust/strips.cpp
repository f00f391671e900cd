// The kernels on strips.

#include "faust/strips.h"

#include <cstring>

#include "faust/interface.h"

// NOLINTBEGIN(modernize-avoid-c-arrays,readability-*): Faust's interface.
namespace earfield::EARFIELD_SET {
namespace {

/// The floats in a register.
constexpr int kLanes = EARFIELD_LANES;
using Vector = float __attribute__((vector_size(4 * kLanes)));

using PreciseVector = double __attribute__((vector_size(std::max(8, 4 * kLanes))));

template <class T>
inline auto load(const T* from) {
  std::conditional_t<std::is_same_v<T, float>, Vector, PreciseVector> value;
  std::memcpy(&value, from, sizeof value);
  return value;
}
template <class Value, class T>
inline void store(Value value, T* to) {
  std::memcpy(to, &value, sizeof value);
}
inline Vector broadcast(float value) { return value - Vector{}; }

namespace lanes {

inline Vector vector_of(Vector value) { return value; }
inline Vector vector_of(float value) { return broadcast(value); }

template <class A, class B>
Vector max(A a, B b) {
  return vector_of(a) > vector_of(b) ? vector_of(a) : vector_of(b);
}
template <class A, class B>
Vector min(A a, B b) {
  return vector_of(a) < vector_of(b) ? vector_of(a) : vector_of(b);
}
inline Vector sqrt(Vector x) {
  for (int lane = 0; lane < kLanes; ++lane) x[lane] = __builtin_sqrtf(x[lane]);
  return x;
}

}  // namespace lanes

namespace faust {

#include "strips_classes.inc"

}  // namespace faust

/// Runs a kernel on one vector for each input. Its outputs replace the first of them.
template <template <class> class Generated, class Value, class... Others>
[[gnu::always_inline]] inline void run(Value& first, Others&&... others) {
  Value* signals[] = {&first, &others...};
  Generated<Value>().compute(1, signals, signals);
}

/// Calls `work(i)` for each i below a small count, unrolled, so that arrays stay in registers.
template <int Count, class Work>
[[gnu::always_inline]] inline void unrolled(const Work& work) {
#pragma GCC unroll 24
  for (int i = 0; i < Count; ++i) work(i);
}

/// Towards the second cache. Any address will do.
inline void fetch(const float* line) { __builtin_prefetch(line, 0, 2); }

/// So many vectors of each strip are worked on at once.
constexpr int kAbreast = kLanes == kStrip ? 1 : 2;

template <class Value, class T>
inline void add_product(Value (&sum)[1], const T* a, const T* b) {
  run<faust::multiply_add>(sum[0], load(a), load(b));
}
template <class Value, class T>
inline void add_product(Value (&sum)[2], const T* a, const T* b) {
  run<faust::add_by_real>(sum[0], sum[1], load(a), load(a + kStrip), load(b));
  run<faust::add_by_imaginary>(sum[0], sum[1], load(a), load(a + kStrip), load(b + kStrip));
}

/// Of matrices whose entries have one part or two.
template <class T, int Parts>
struct Product {
  using In = StripView<const T>;
  using Out = StripView<T>;
  using Value = decltype(load(static_cast<const T*>(nullptr)));
  static constexpr int kStep = sizeof(Value) / sizeof(T);
  /// A tile has eight sums, which is what it takes to keep the multipliers busy.
  static constexpr int kTall = 4 / kAbreast / Parts;

  template <int Rows, int Columns>
  static void tile(In a, In b, Out out, ProductShape shape) {
    for (int first = 0; first < kStrip; first += kAbreast * kStep) {
      Value sums[Rows * Columns * kAbreast][Parts] = {};
      const auto each_sum = [&](const auto& work) {
        unrolled<Rows * Columns * kAbreast>([&](int n) {
          work(sums[n], n / kAbreast % Rows, n / kAbreast / Rows, first + n % kAbreast * kStep);
        });
      };
      for (int t = 0; t < shape.terms; ++t) {
        each_sum([&](auto& sum, int i, int j, int lane) {
          add_product(sum, a(i, t) + lane, b(j, t) + lane);
        });
      }
      each_sum([&](auto& sum, int i, int j, int lane) {
        unrolled<Parts>([&](int part) {
          T* to = out(i, j) + part * kStrip + lane;
          store(shape.adds ? sum[part] + load(to) : sum[part], to);
        });
      });
    }
  }

  /// So many columns, in the tallest tiles that fit.
  template <int Rows, int Columns>
  static void columns(In a, In b, Out out, ProductShape shape, int row = 0) {
    for (; row + Rows <= shape.rows; row += Rows)
      tile<Rows, Columns>(a.from(row, 0), b, out.from(row, 0), shape);
    if constexpr (Rows > 1) columns<Rows / 2, Columns>(a, b, out, shape, row);
  }

  [[gnu::flatten]] static void whole(In a, In b, Out out, ProductShape shape) {
    int column = 0;
    for (; column + 2 <= shape.columns; column += 2)
      columns<kTall, 2>(a, b.from(column, 0), out.from(0, column), shape);
    if (column < shape.columns)
      columns<2 * kTall, 1>(a, b.from(column, 0), out.from(0, column), shape);
  }
};

template <int Rows>
inline void weighted_rows(const float* weights, std::ptrdiff_t weight_step, const float* x,
                          int terms, float* out, std::ptrdiff_t out_step) {
  for (int first = 0; first < kStrip; first += kAbreast * kLanes) {
    Vector sums[Rows * kAbreast] = {};
    const auto lane_of = [&](int n) { return first + n % kAbreast * kLanes; };
    for (int t = 0; t < terms; ++t) {
      unrolled<Rows * kAbreast>([&](int n) {
        run<faust::multiply_add>(sums[n], broadcast(weights[n / kAbreast * weight_step + t]),
                                 load(x + t * kStrip + lane_of(n)));
      });
    }
    unrolled<Rows * kAbreast>(
        [&](int n) { store(sums[n], out + n / kAbreast * out_step + lane_of(n)); });
  }
}

[[gnu::flatten]] void weighted_sums(const float* weights, std::ptrdiff_t weight_step,
                                    const float* x, int terms, int rows, float* out,
                                    std::ptrdiff_t out_step) {
  int row = 0;
  for (; row + 4 <= rows; row += 4)
    weighted_rows<4>(weights + row * weight_step, weight_step, x, terms, out + row * out_step,
                     out_step);
  for (; row < rows; ++row)
    weighted_rows<1>(weights + row * weight_step, 0, x, terms, out + row * out_step, 0);
}

/// The sweep operator (Goodnight 1979) on one pivot of the upper triangle. With v its column and d
/// its inverse, the rest loses d v v^H, the column becomes d v, and the pivot -d.
inline void sweep(Strips a, int size, int pivot) {
  Vector re[StripKernels::kMostInverted];
  Vector im[StripKernels::kMostInverted];
  const auto entry = [&](int i) { return i < pivot ? a(i, pivot) : a(pivot, i); };
  const auto upright = [&](int i, Vector imaginary) { return i < pivot ? imaginary : -imaginary; };
  Vector d = load(a(pivot, pivot));
  run<faust::inverse_pivot>(d);
  for (int i = 0; i < size; ++i) {
    re[i] = load(entry(i));
    im[i] = upright(i, load(entry(i) + kStrip));
  }
  for (int i = 0; i < size; ++i) {
    for (int j = i; j < size && i != pivot; ++j) {
      Vector sum[] = {load(a(i, j)), load(a(i, j) + kStrip)};
      run<faust::add_by_real>(sum[0], sum[1], -d * re[i], -d * im[i], Vector(re[j]));
      run<faust::add_by_imaginary>(sum[0], sum[1], -d * re[i], -d * im[i], Vector(im[j]));
      store(sum[0], a(i, j));
      store(sum[1], a(i, j) + kStrip);
    }
  }
  for (int i = 0; i < size; ++i) {
    store(i == pivot ? -d : d * re[i], entry(i));
    store(upright(i, d * im[i]), entry(i) + kStrip);
  }
}

// When every pivot is swept, the triangle holds the negative of the inverse.
[[gnu::flatten]] void invert(Strips matrix, int size) {
  for (int pivot = 0; pivot < size; ++pivot) {
    for (int lane = 0; lane < kStrip; lane += kLanes)
      sweep({matrix.data + lane, matrix.row_step, matrix.column_step}, size, pivot);
  }
  for (int i = 0; i < size; ++i) {
    for (int j = i; j < size; ++j) {
      for (int lane = 0; lane < kStrip; lane += kLanes) {
        const Vector re = -load(matrix(i, j) + lane);
        const Vector im = i == j ? Vector{} : -load(matrix(i, j) + kStrip + lane);
        store(re, matrix(i, j) + lane);
        store(re, matrix(j, i) + lane);
        store(im, matrix(i, j) + kStrip + lane);
        store(-im, matrix(j, i) + kStrip + lane);
      }
    }
  }
}

template <int Stages>
inline void transform_groups(const float* x, float* out, int groups, std::ptrdiff_t entry) {
  constexpr int kSize = 1 << Stages;
  for (; groups > 0; --groups, x += entry * kSize, out += entry * kSize) {
    for (int lane = 0; lane < entry; lane += kLanes) {
      Vector values[kSize];
      unrolled<kSize>([&](int i) { values[i] = load(x + i * entry + lane); });
      unrolled<Stages * kSize>([&](int n) {
        const int i = n % kSize;
        const int partner = i ^ 1 << n / kSize;
        if (i < partner) run<faust::sum_difference>(values[i], values[partner]);
      });
      unrolled<kSize>([&](int i) { store(values[i], out + i * entry + lane); });
    }
  }
}

[[gnu::flatten]] void hadamard(const float* x, float* out, int groups, int size, int strips) {
  if (size == 1 && x != out) transform_groups<0>(x, out, groups, strips * kStrip);
  if (size == 2) transform_groups<1>(x, out, groups, strips * kStrip);
  if (size == 4) transform_groups<2>(x, out, groups, strips * kStrip);
  if (size == 8) transform_groups<3>(x, out, groups, strips * kStrip);
}

[[gnu::flatten]] void blend_pairs(const float* table, const Blend* blends, int count,
                                  const float* powers, const float* gains, float* sums,
                                  float* covariance) {
  constexpr int kEntry = 4 * kStrip;
  constexpr int kBlendsAhead = 6;
  static constexpr float kZeros[kEntry] = {};
  Vector total[kStrip / kLanes][4] = {};
  for (const Blend* blend = blends; blend < blends + count; ++blend) {
    // The corners are scattered, so the processor cannot foresee them.
    for (const int corner : std::min(blend + kBlendsAhead, blends + count - 1)->corners)
      unrolled<4>([&](int part) { fetch(table + corner * kEntry + part * kStrip); });
    const auto [a, b, c] = blend->corners;
    const auto [of_a, of_b, of_c] = blend->weights;
    const float gain = gains[blend->source];
    const float weight = blend->share * gain;
    float* sum = sums + blend->source * kEntry;
    const float* so_far = blend > blends && blend[-1].source == blend->source ? sum : kZeros;
    const float* power = powers + blend->source * kStrip;
    unrolled<kStrip / kLanes>([&](int vector) {
      const int lane = vector * kLanes;
      const Vector weighted = weight * load(power + lane);
      Vector h[4];
      unrolled<4>([&](int part) {
        const float* column = table + part * kStrip + lane;
        h[part] = load(column + a * kEntry);
        run<faust::blend>(h[part], load(column + b * kEntry), load(column + c * kEntry),
                          broadcast(of_a), broadcast(of_b), broadcast(of_c));
        Vector next = load(so_far + part * kStrip + lane);
        run<faust::multiply_add>(next, Vector(weighted), h[part]);
        store(next, sum + part * kStrip + lane);
      });
      auto& [left, right, re, im] = total[vector];
      run<faust::pair_covariance>(left, right, re, im, h[0], h[1], h[2], h[3], gain * weighted);
    });
  }
  for (int lane = 0; lane < kStrip; lane += kLanes) {
    for (int part = 0; part < 4; ++part) {
      float* to = covariance + part * kStrip + lane;
      store(load(to) + total[lane / kLanes][part], to);
    }
  }
}

[[gnu::flatten]] void set_magnitudes(const float* magnitudes, float* z, int count) {
  for (int i = 0; i < count; ++i, magnitudes += kStrip, z += 2 * kStrip) {
    for (int lane = 0; lane < kStrip; lane += kLanes) {
      Vector re = load(z + lane);
      Vector im = load(z + kStrip + lane);
      run<faust::set_magnitude>(re, im, load(magnitudes + lane));
      store(re, z + lane);
      store(im, z + kStrip + lane);
    }
  }
}

[[gnu::flatten]] void squash(const float* x, float gain, float* out, int count) {
  for (int lane = 0; lane < count * kStrip; lane += kLanes) {
    Vector value = gain * load(x + lane);
    run<faust::squash>(value);
    store(value, out + lane);
  }
}

}  // namespace

extern const StripKernels strips = {Product<float, 1>::whole,
                                    Product<float, 2>::whole,
                                    Product<double, 2>::whole,
                                    weighted_sums,
                                    invert,
                                    hadamard,
                                    blend_pairs,
                                    set_magnitudes,
                                    squash};

}  // namespace earfield::EARFIELD_SET
// NOLINTEND(modernize-avoid-c-arrays,readability-*)
