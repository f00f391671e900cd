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

/// As Faust's C++ has them, min and max are one instruction each; IEEE's take three.
void compare_plainly(LLVMValueRef function, LLVMBuilderRef builder) {
  for (LLVMValueRef call : instructions_of(function)) {
    if (LLVMIsACallInst(call) == nullptr) continue;
    const std::string_view name = name_of(LLVMGetCalledValue(call));
    const bool is_max = name.starts_with("llvm.maxnum");
    if (!is_max && !name.starts_with("llvm.minnum")) continue;
    LLVMValueRef a = LLVMGetOperand(call, 0);
    LLVMValueRef b = LLVMGetOperand(call, 1);
    LLVMPositionBuilderBefore(builder, call);
    LLVMValueRef b_wins = LLVMBuildFCmp(builder, is_max ? LLVMRealOGT : LLVMRealOLT, b, a, "");
    LLVMReplaceAllUsesWith(call, LLVMBuildSelect(builder, b_wins, b, a, ""));
  }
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

  LLVMValueRef compute = compute_of(module);
  compare_plainly(compute, builder_for(module).get());

  const unsigned tbaa = LLVMGetMDKindIDInContext(context, "tbaa", 4);
  for (LLVMValueRef access : instructions_of(compute)) {
    const bool stores = LLVMIsAStoreInst(access) != nullptr;
    if (!stores && LLVMIsALoadInst(access) == nullptr) continue;
    LLVMValueRef row = row_of(LLVMGetOperand(access, stores ? 1 : 0));
    LLVMSetMetadata(access, tbaa, alias_tag(context, row != nullptr ? name_of(row) : "state"));
  }
}

}  // namespace earfield
