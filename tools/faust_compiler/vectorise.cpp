#include "tools/faust_compiler/vectorise.h"

#include <llvm-c/TargetMachine.h>

#include "tools/faust_compiler/module.h"

namespace earfield {
namespace {

/// Type-based alias analysis takes accesses with different tags to be to different memory.
LLVMValueRef alias_tag(LLVMContextRef context, std::string_view name) {
  const auto text = [&](std::string_view words) {
    return LLVMMDStringInContext2(context, words.data(), words.size());
  };
  const auto node = [&](std::vector<LLVMMetadataRef> parts) {
    return LLVMMDNodeInContext2(context, parts.data(), parts.size());
  };
  LLVMMetadataRef offset = LLVMValueAsMetadata(LLVMConstInt(LLVMInt64TypeInContext(context), 0, 0));
  LLVMMetadataRef type = node({text(name), node({text("earfield")}), offset});
  return LLVMMetadataAsValue(context, node({type, type, offset}));
}

}  // namespace

void allow_vectorising(LLVMModuleRef module) {
  LLVMContextRef context = LLVMGetModuleContext(module);
  char* features = LLVMGetHostCPUFeatures();
  for (LLVMValueRef function : functions_of(module)) {
    if (LLVMIsDeclaration(function) == 0)
      LLVMAddTargetDependentFunctionAttr(function, "target-features", features);
  }
  LLVMDisposeMessage(features);

  const unsigned tbaa = LLVMGetMDKindIDInContext(context, "tbaa", 4);
  for (LLVMValueRef access : instructions_of(LLVMGetNamedFunction(module, "computemydsp"))) {
    const bool stores = LLVMIsAStoreInst(access) != nullptr;
    if (!stores && LLVMIsALoadInst(access) == nullptr) continue;
    LLVMValueRef row = row_of(LLVMGetOperand(access, stores ? 1 : 0));
    LLVMSetMetadata(access, tbaa, alias_tag(context, row != nullptr ? name_of(row) : "state"));
  }
}

}  // namespace earfield
