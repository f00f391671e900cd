#include <cstdlib>
#include <string>

#include "faust/kernels.h"
#include "faust/strips.h"

namespace earfield {

// clang-format off
namespace scalar { extern const Kernels table; extern const StripKernels strips; }
namespace baseline { extern const Kernels table; extern const StripKernels strips; }
namespace avx2 { extern const Kernels table; extern const StripKernels strips; }
namespace avx512 { extern const Kernels table; extern const StripKernels strips; }
// clang-format on

std::vector<const Kernels*> available_kernels() {
  std::vector<const Kernels*> sets{&scalar::table, &baseline::table};
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    sets.push_back(&avx2::table);
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl")) {
      sets.push_back(&avx512::table);
    }
  }
#endif
  return sets;
}

namespace {

const Kernels& choose() {
  const auto sets = available_kernels();
  const char* wanted = std::getenv("EARFIELD_SIMD");
  if (wanted == nullptr || *wanted == '\0') return *sets.back();
  std::string names;
  for (const Kernels* set : sets) {
    if (std::string(set->name) == wanted) return *set;
    names.append(set == sets.front() ? "" : set == sets.back() ? " or " : ", ").append(set->name);
  }
  throw UnknownInstructionSet(std::string("EARFIELD_SIMD is '") + wanted +
                              "', but this processor runs " + names);
}

}  // namespace

const Kernels& kernels() {
  static const Kernels& chosen = choose();
  return chosen;
}

const StripKernels& strip_kernels(const Kernels& set) {
#ifdef __x86_64__
  if (&set == &avx512::table) return avx512::strips;
  if (&set == &avx2::table) return avx2::strips;
#endif
  return &set == &scalar::table ? scalar::strips : baseline::strips;
}

}  // namespace earfield
