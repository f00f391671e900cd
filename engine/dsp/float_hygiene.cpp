#include "engine/dsp/float_hygiene.h"

#include <cmath>

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace earfield {
namespace {

#if defined(__x86_64__)
constexpr std::uint64_t kFlushBits = 0x8040;  // flush to zero, and denormals are zero
std::uint64_t float_mode() { return _mm_getcsr(); }
void set_float_mode(std::uint64_t mode) { _mm_setcsr(mode); }
#elif defined(__aarch64__)
constexpr std::uint64_t kFlushBits = 1 << 24;
std::uint64_t float_mode() {
  std::uint64_t mode = 0;
  asm volatile("mrs %0, fpcr" : "=r"(mode));
  return mode;
}
void set_float_mode(std::uint64_t mode) { asm volatile("msr fpcr, %0" : : "r"(mode)); }
#else
constexpr std::uint64_t kFlushBits = 0;
std::uint64_t float_mode() { return 0; }
void set_float_mode(std::uint64_t /*mode*/) {}
#endif

}  // namespace

FlushDenormals::FlushDenormals() : saved_(float_mode()) { set_float_mode(saved_ | kFlushBits); }

FlushDenormals::~FlushDenormals() { set_float_mode(saved_); }

int zero_wild_values(Rows rows, float limit) {
  const auto is_wild = [limit](float value) { return !(std::abs(value) <= limit); };
  int wild = 0;
  for (const float value : rows) wild += is_wild(value) ? 1 : 0;
  if (wild > 0) std::replace_if(rows.begin(), rows.end(), is_wild, 0.0F);
  return wild;
}

}  // namespace earfield
