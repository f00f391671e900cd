// Each Faust kernel on each instruction set, against the same kernel unvectorised.

#include "faust/kernels.h"

#include <array>
#include <memory>

#include <fmt/core.h>

#include "engine/dsp/rows.h"
#include "faust/strips.h"
#include "tools/benchmarks/ratios.h"

namespace earfield {
namespace {

/// The bins of a 1024-sample window, and the microphones of the main job.
constexpr int kN = padded(513);
constexpr int kTerms = 6;

struct Operands {
  Floats a = Floats(2 * kTerms * kN, 0.5F);
  Floats b = Floats(2 * kTerms * kN, 0.25F);
  Floats out = Floats(6 * kN);
};

constexpr ProductShape kCube{kTerms, kTerms, kTerms};

template <class T>
StripView<T> square(T* values) {
  return {values, 2 * kStrip * kTerms, 2 * kStrip};
}

struct Case {
  const char* name;
  void (*run)(const Kernels& k, const float* a, const float* b, float* out);
};

constexpr auto kCases = std::to_array<Case>({
    {"multiply", [](auto& k, auto a, auto b, auto out) { k.multiply(a, b, out, kN); }},
    {"multiply_add", [](auto& k, auto a, auto b, auto out) { k.multiply_add(a, b, out, kN); }},
    {"scale", [](auto& k, auto a, auto, auto out) { k.scale(a, 2, out, kN); }},
    {"rectify", [](auto& k, auto, auto, auto out) { k.rectify(out, kN); }},
    {"crossfade", [](auto& k, auto a, auto b, auto out) { k.crossfade(a, b, a + kN, out, kN); }},
    {"ramp", [](auto& k, auto a, auto b, auto out) { k.ramp(a, 1, 2, b, out, kN); }},
    {"weighted_add",
     [](auto& k, auto a, auto b, auto out) { k.weighted_add(a, kN, b, kTerms, out, kN); }},
    {"dot_add", [](auto& k, auto a, auto b, auto out) { k.dot_add(a, b, kTerms, out, kN); }},
    {"complex_dot_add",
     [](auto& k, auto a, auto b, auto out) { k.complex_dot_add(a, b, kTerms, out, kN); }},
    {"power", [](auto& k, auto a, auto, auto out) { k.power(a, 0.5F, out, kN); }},
    {"wiener", [](auto& k, auto a, auto b, auto out) { k.wiener(a, b, b + kN, 0.1F, out, kN); }},
    {"minimum", [](auto& k, auto a, auto, auto out) { k.minimum(a, out, kN); }},
    {"track_minimum",
     [](auto& k, auto a, auto, auto out) { k.track_minimum(a, 0.5F, out, out + kN, kN); }},
    {"subtract_noise",
     [](auto& k, auto a, auto b, auto out) { k.subtract_noise(a, b, b + kN, 2, out, kN); }},
    {"reweigh", [](auto& k, auto a, auto, auto out) { k.reweigh(a, a + kN, out, kN); }},
    {"weighted_blocks_add",
     [](auto& k, auto a, auto b, auto out) { k.weighted_blocks_add(a, b, 4, 3, out, kN); }},
    {"twin_dot",
     [](auto& k, auto a, auto b, auto out) { k.twin_dot(a, b, b + 3 * kN, 3, out, kN); }},
    {"pair_dot_add",
     [](auto& k, auto a, auto b, auto out) { k.pair_dot_add(a, b, b + 4 * kN, 2, out, kN); }},
    {"unfold",
     [](auto& k, auto a, auto b, auto out) { k.unfold(a, b, out + 2 * kN, out, out + kN, 512); }},
    {"fold",
     [](auto& k, auto a, auto b, auto out) { k.fold(a, a + kN, b, out + 2 * kN, out, 512); }},
    {"correlate",
     [](auto& k, auto a, auto b, auto out) { k.correlate(a, b, a + 2 * kN, 1, out, kN); }},
    {"steer", [](auto& k, auto a, auto b, auto out) { k.steer(a, b, 1, out, kN); }},
    {"misfit", [](auto& k, auto a, auto, auto out) { k.misfit(a, 1, out, out + kN, kN); }},
    {"phase_difference", [](auto& k, auto a, auto b, auto out) { k.phase_difference(a, b, out, out + kN, kN); }},
    {"unwrap_phase", [](auto& k, auto a, auto, auto out) { k.unwrap_phase(a, 9, 20, out, kN); }},
    {"shift_phase", [](auto& k, auto a, auto b, auto out) { k.shift_phase(a, b, 3, out, kN); }},
    {"product", [](auto& k, auto a, auto b, auto out) { strip_kernels(k).product(square(a), square(b), square(out), kCube); }},
    {"complex_product", [](auto& k, auto a, auto b, auto out) { strip_kernels(k).complex_product(square(a), square(b), square(out), kCube); }},
    {"weighted_sums", [](auto& k, auto a, auto b, auto out) { strip_kernels(k).weighted_sums(a, kTerms, b, kTerms, 24, out, kStrip); }},
    {"invert", [](auto& k, auto, auto, auto out) {
       for (int i = 0; i < kTerms; ++i) std::fill_n(square(out)(i, i), kStrip, 2.0F);
       strip_kernels(k).invert(square(out), kTerms); }},
    {"hadamard", [](auto& k, auto a, auto, auto out) { strip_kernels(k).hadamard(a, out, 16, 4, 1); }},
    {"set_magnitudes", [](auto& k, auto a, auto, auto out) { strip_kernels(k).set_magnitudes(a, out, kN / kStrip); }},
    {"squash", [](auto& k, auto a, auto, auto out) { strip_kernels(k).squash(a, 4, out, kN / kStrip); }},
});

Workload repeat(const Case& kernel, const Kernels* set) {
  return [=] {
    return [=, rows = std::make_shared<Operands>()] {
      for (int i = 0; i < 200; ++i)
        kernel.run(*set, rows->a.data(), rows->b.data(), rows->out.data());
    };
  };
}

}  // namespace

void register_kernel_benchmarks() {
  const auto sets = available_kernels();
  for (std::size_t set = 1; set < sets.size(); ++set) {
    for (const Case& kernel : kCases) {
      compare(fmt::format("kernel/{}/{}", sets[set]->name, kernel.name), repeat(kernel, sets[0]),
              repeat(kernel, sets[set]));
    }
  }
}

}  // namespace earfield
