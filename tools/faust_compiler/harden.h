#pragma once

#include <cstdint>
#include <string>

#include <llvm-c/Types.h>

namespace earfield {

/// The same code without the fast-math flags, by which a NaN would be undefined behaviour.
std::string without_fast_math(std::string ir);

/// Leaves the program no way to touch memory that is not its own, or to trap: it clamps each index
/// to its array, and defines division by zero, long shifts and conversions that overflow. Faust's
/// own checks rest on intervals that it infers, which a NaN or an overflow escapes.
///
/// Throws std::runtime_error for a foreign function or variable, a sound file, or too much memory.
/// Returns the bytes of one instance.
std::uint64_t harden(LLVMModuleRef module);

}  // namespace earfield
