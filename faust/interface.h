// What Faust's generated classes need round them. Only kernels.cpp and strips.cpp include this.
//
// Those are compiled once for each instruction set. All but their tables has internal linkage and
// is inlined, or the linker could hand one set's code to a processor that has only another.

#pragma once

// The generated classes include these; seen here first, they stay out of the unnamed
// namespace.
#include <algorithm>
#include <cmath>
#include <cstdint>

#ifdef __clang__
#define EARFIELD_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define EARFIELD_INDEPENDENT _Pragma("GCC ivdep")
#endif

// NOLINTBEGIN(readability-*): Faust's interface.
namespace earfield::EARFIELD_SET {
namespace {

struct Kernel {};

struct Meta {
  void declare(const char* /*key*/, const char* /*value*/) {}
};

/// Gives a kernel's controls their values, in the alphabetical order of their labels.
struct UI {
  const float* next;

  void openVerticalBox(const char* /*label*/) {}
  void closeBox() {}
  template <class... Range>
  void addNumEntry(const char* /*label*/, float* control, Range... /*range*/) {
    *control = *next++;
  }
};

}  // namespace
}  // namespace earfield::EARFIELD_SET
// NOLINTEND(readability-*)
