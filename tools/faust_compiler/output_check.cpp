#include "tools/faust_compiler/output_check.h"

#include "tools/faust_compiler/module.h"

namespace earfield {

// Magnitudes order as their bits do, with NaN above them all. So the sign bit is set in the OR of
// all the differences from the limit, if any is beyond it; and an OR vectorises.
void check_outputs(LLVMModuleRef module) {
  LLVMValueRef compute = compute_of(module);
  const std::vector<LLVMValueRef> instructions = instructions_of(compute);
  const Builder owner = builder_for(module);
  LLVMBuilderRef builder = owner.get();
  LLVMTypeRef bits = LLVMInt32TypeInContext(LLVMGetModuleContext(module));
  LLVMTypeRef row = LLVMGetElementType(LLVMTypeOf(LLVMGetLastParam(compute)));

  LLVMPositionBuilderBefore(builder, instructions[0]);
  LLVMValueRef signs = LLVMBuildAlloca(builder, bits, "signs");
  LLVMBuildStore(builder, LLVMConstNull(bits), signs);
  LLVMValueRef index = LLVMConstAllOnes(bits);
  LLVMValueRef entry = LLVMBuildGEP2(builder, row, LLVMGetLastParam(compute), &index, 1, "");
  LLVMValueRef verdict = LLVMBuildBitCast(builder, LLVMBuildLoad2(builder, row, entry, ""),
                                          LLVMPointerType(bits, 0), "");
  LLVMValueRef limit = LLVMBuildLoad2(builder, bits, verdict, "");

  for (LLVMValueRef instruction : instructions) {
    LLVMPositionBuilderBefore(builder, instruction);
    const auto so_far = [&] { return LLVMBuildLoad2(builder, bits, signs, ""); };
    if (LLVMIsAReturnInst(instruction) != nullptr) LLVMBuildStore(builder, so_far(), verdict);
    if (LLVMIsAStoreInst(instruction) == nullptr ||
        row_of(LLVMGetOperand(instruction, 1)) == nullptr)
      continue;
    LLVMValueRef value = LLVMBuildBitCast(builder, LLVMGetOperand(instruction, 0), bits, "");
    LLVMValueRef magnitude = LLVMBuildAnd(builder, value, LLVMConstInt(bits, INT32_MAX, 0), "");
    LLVMValueRef margin = LLVMBuildSub(builder, limit, magnitude, "");
    LLVMBuildStore(builder, LLVMBuildOr(builder, so_far(), margin, ""), signs);
  }
}

}  // namespace earfield
