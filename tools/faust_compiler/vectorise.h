#pragma once

#include <llvm-c/Types.h>

namespace earfield {

/// Tells LLVM what it needs to vectorise a program: this processor's instruction set, and that its
/// inputs, its outputs and its state never overlap.
void allow_vectorising(LLVMModuleRef module);

}  // namespace earfield
