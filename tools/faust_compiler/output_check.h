#pragma once

#include <llvm-c/Types.h>

namespace earfield {

/// Gives the program one more output before its first, of a single value. The caller sets that
/// to a limit, and finds its sign bit set if the program wrote a NaN or anything beyond the limit.
/// That costs far less than a second pass.
void check_outputs(LLVMModuleRef module);

}  // namespace earfield
