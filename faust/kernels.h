#pragma once

#include <cstddef>
#include <stdexcept>
#include <vector>

namespace earfield {

/// The Faust kernels, compiled for one instruction set. Any thread may call them.
///
/// A row is `n` floats. An output may be one of the inputs, but may not overlap one in part.
/// Rows need no alignment, though they run fastest on 64 bytes. In a *block*, rows of `n` follow
/// each other; a complex row is its real parts and then its imaginary parts.
struct Kernels {
  const char* name;

  /// out = a b
  void (*multiply)(const float* a, const float* b, float* out, int n);
  /// sum += a b
  void (*multiply_add)(const float* a, const float* b, float* sum, int n);
  /// out = factor x
  void (*scale)(const float* x, float factor, float* out, int n);
  /// x = max(x, 0)
  void (*rectify)(float* x, int n);
  /// out = from + (to - from) position
  void (*crossfade)(const float* from, const float* to, const float* position, float* out, int n);
  /// out = x (from + (to - from) position)
  void (*ramp)(const float* x, float from, float to, const float* position, float* out, int n);
  /// sum += weights[t] x[t], over `terms` rows that start `step` floats apart.
  void (*weighted_add)(const float* x, std::ptrdiff_t step, const float* weights, int terms,
                       float* sum, int n);
  /// sum += a[t] b[t], over blocks of `terms` real rows.
  void (*dot_add)(const float* a, const float* b, int terms, float* sum, int n);
  /// sum += a[t] b[t], over blocks of `terms` complex rows.
  void (*complex_dot_add)(const float* a, const float* b, int terms, float* sum, int n);
  /// average = forgetting average + (1 - forgetting) |x|^2, for a complex row x.
  void (*power)(const float* x, float forgetting, float* average, int n);
  /// out = x max(floor, own / total), for complex rows x and out.
  void (*wiener)(const float* x, const float* own, const float* total, float floor, float* out,
                 int n);
  /// least = min(least, x)
  void (*minimum)(const float* x, float* least, int n);
  /// average = forgetting average + (1 - forgetting) x; least = min(least, average)
  void (*track_minimum)(const float* x, float forgetting, float* average, float* least, int n);
  /// out = x max(0, 1 - factor noise / average)
  void (*subtract_noise)(const float* x, const float* average, const float* noise, float factor,
                         float* out, int n);
  /// sums += (y conj(pivot), |pivot|^2) weight, over blocks of `frames` rows. `y` and `pivot` are
  /// complex, and `sums` is a complex row and then a real one.
  void (*correlate)(const float* y, const float* pivot, const float* weight, int frames,
                    float* sums, int n);
  /// Multiply and subtract, the step of iterative source steering:
  /// y -= v pivot, for a complex row v and blocks of `frames` complex rows.
  void (*steer)(const float* v, const float* pivot, int frames, float* y, int n);
  /// variance = 1 / max(variance, 1e-7); misfit = |y|^2 variance^2, over blocks of `frames` rows.
  void (*misfit)(const float* y, int frames, float* variance, float* misfit, int n);
  /// x = x max(above, 0) / below
  void (*reweigh)(const float* above, const float* below, float* x, int n);
  /// sums[r] += gains[t] x[t][r], over `terms` blocks `x[t]` of `rows` real rows.
  void (*weighted_blocks_add)(const float* x, const float* gains, int terms, int rows, float* sums,
                              int n);
  /// As `dot_add`, for the blocks `a` and `b` at once, with at least one term. The two rows of
  /// `sums` are overwritten.
  void (*twin_dot)(const float* x, const float* a, const float* b, int terms, float* sums, int n);
  /// As `complex_dot_add`, for the blocks `a` and `b` at once; `sums` is two complex rows.
  void (*pair_dot_add)(const float* x, const float* a, const float* b, int terms, float* sums,
                       int n);
  /// From the transform of 2 n real samples taken as n complex `pairs`, to bins 0 to n - 1 of their
  /// own; and back from bins 0 to n. `twiddles` is a complex row, and `scratch` holds 4 n + 32.
  void (*unfold)(const float* pairs, const float* twiddles, float* scratch, float* re, float* im,
                 int n);
  void (*fold)(const float* re, const float* im, const float* twiddles, float* scratch,
               float* pairs, int n);
  /// angle = arg(b conj(a)); magnitude = |a b|, for complex rows a and b.
  void (*phase_difference)(const float* a, const float* b, float* angle, float* magnitude, int n);
  /// Adds the whole turns that bring each angle nearest to `slope` times its entry in `bins`. It
  /// takes one back if the result is 0.3 beyond both half a turn and `steepest` times that entry.
  void (*unwrap_phase)(const float* bins, float slope, float steepest, float* angle, int n);
  /// out = x exp(j factor angle), for complex rows x and out.
  void (*shift_phase)(const float* x, const float* angle, float factor, float* out, int n);
};

/// The sets that this processor can run, from the unvectorised one to the widest.
std::vector<const Kernels*> available_kernels();

class UnknownInstructionSet : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The widest set, or the one that EARFIELD_SIMD names. The first call may throw
/// UnknownInstructionSet; compiling a graph makes that call, and throws a UserError.
const Kernels& kernels();

}  // namespace earfield
