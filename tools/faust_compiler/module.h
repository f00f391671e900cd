#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include <llvm-c/Core.h>

namespace earfield {

// Ways to look into the LLVM module that Faust makes of a program.

using Builder = std::unique_ptr<LLVMOpaqueBuilder, void (*)(LLVMBuilderRef)>;

inline Builder builder_for(LLVMModuleRef module) {
  return {LLVMCreateBuilderInContext(LLVMGetModuleContext(module)), LLVMDisposeBuilder};
}

inline LLVMValueRef compute_of(LLVMModuleRef module) {
  return LLVMGetNamedFunction(module, "computemydsp");
}

inline std::string_view name_of(LLVMValueRef value) {
  std::size_t length = 0;
  const char* name = LLVMGetValueName2(value, &length);
  return {name, length};
}

template <class Item>
std::vector<Item> chain(Item first, Item (*next)(Item)) {
  std::vector<Item> items;
  for (Item item = first; item != nullptr; item = next(item)) items.push_back(item);
  return items;
}

inline std::vector<LLVMValueRef> functions_of(LLVMModuleRef module) {
  return chain(LLVMGetFirstFunction(module), LLVMGetNextFunction);
}

inline std::vector<LLVMValueRef> instructions_of(LLVMValueRef function) {
  std::vector<LLVMValueRef> all;
  for (LLVMBasicBlockRef block : chain(LLVMGetFirstBasicBlock(function), LLVMGetNextBasicBlock)) {
    const auto own = chain(LLVMGetFirstInstruction(block), LLVMGetNextInstruction);
    all.insert(all.end(), own.begin(), own.end());
  }
  return all;
}

/// The pointer that this one is a cast of, or an offset from; null if it is neither.
inline LLVMValueRef parent_of(LLVMValueRef pointer) {
  const bool derived = LLVMIsABitCastInst(pointer) != nullptr ||
                       LLVMIsAGetElementPtrInst(pointer) != nullptr ||
                       LLVMIsAConstantExpr(pointer) != nullptr;
  return derived ? LLVMGetOperand(pointer, 0) : nullptr;
}

inline LLVMValueRef root_of(LLVMValueRef pointer) {
  while (LLVMValueRef parent = parent_of(pointer)) pointer = parent;
  return pointer;
}

/// If this points into an input or an output, the local variable that holds that row.
inline LLVMValueRef row_of(LLVMValueRef pointer) {
  LLVMValueRef root = root_of(pointer);
  if (LLVMIsALoadInst(root) == nullptr) return nullptr;
  LLVMValueRef variable = LLVMGetOperand(root, 0);
  const bool is_row =
      name_of(variable).starts_with("input") || name_of(variable).starts_with("output");
  return LLVMIsAAllocaInst(variable) != nullptr && is_row ? variable : nullptr;
}

}  // namespace earfield
