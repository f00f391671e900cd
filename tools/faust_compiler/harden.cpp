#include "tools/faust_compiler/harden.h"

#include <algorithm>
#include <array>
#include <stdexcept>

#include <llvm-c/Target.h>

#include "tools/faust_compiler/module.h"

namespace earfield {
namespace {

constexpr std::uint64_t kMostMegabytes = 256;

/// Those of <math.h> that take no pointer. Each may also have an `f` after it.
constexpr auto kMathFunctions = std::to_array<std::string_view>(
    {"abs",      "acos",   "acosh",     "asin",      "asinh", "atan",   "atan2", "atanh", "cbrt",
     "ceil",     "cos",    "cosh",      "erf",       "erfc",  "exp",    "exp10", "expm1", "fabs",
     "floor",    "fmax",   "fmin",      "fmod",      "hypot", "ilogb",  "isinf", "isnan", "j0",
     "j1",       "ldexp",  "log",       "log10",     "log1p", "logb",   "pow",   "rint",  "round",
     "sin",      "sinh",   "sqrt",      "tan",       "tanh",  "tgamma", "y0",    "y1",    "scalbn",
     "copysign", "lgamma", "nextafter", "remainder", "jn",    "yn",     "log2",  "exp2",  "trunc",
     "fma",      "fdim",   "nearbyint"});

bool is_math(std::string_view name) {
  return name.starts_with("llvm.") || std::ranges::any_of(kMathFunctions, [&](auto known) {
           return name == known ||
                  (name.ends_with('f') && name.substr(0, name.size() - 1) == known);
         });
}

/// A table is filled by an object that Faust makes and frees in functions of its own.
void check_call(LLVMValueRef caller, LLVMValueRef callee) {
  if (LLVMIsAFunction(callee) != nullptr && LLVMIsDeclaration(callee) == 0) return;
  const std::string_view name = name_of(callee);
  if (is_math(name) || (name == "calloc" && name_of(caller).starts_with("new")) ||
      (name == "free" && name_of(caller).starts_with("delete")))
    return;
  throw std::runtime_error("calling foreign function '" + std::string(name) + "' is not allowed");
}

/// What LLVM has folded into a constant has no instruction left to guard.
void check_constant(LLVMValueRef value) {
  if (LLVMIsUndef(value) != 0) throw std::runtime_error("it has a constant that is undefined");
  if (LLVMIsAConstantExpr(value) == nullptr) return;
  const int last = LLVMGetNumOperands(value) - 1;
  if (LLVMGetConstOpcode(value) == LLVMGetElementPtr) {
    LLVMTypeRef table = LLVMGetElementType(LLVMTypeOf(LLVMGetOperand(value, 0)));
    if (last != 2 || LLVMGetTypeKind(table) != LLVMArrayTypeKind ||
        LLVMIsNull(LLVMGetOperand(value, 1)) == 0 ||
        LLVMIsAConstantInt(LLVMGetOperand(value, last)) == nullptr ||
        LLVMConstIntGetZExtValue(LLVMGetOperand(value, last)) >= LLVMGetArrayLength(table))
      throw std::runtime_error("it has an index that is outside its table");
  }
  check_constant(LLVMGetOperand(value, 0));
}

class Hardener {
 public:
  explicit Hardener(LLVMModuleRef module) : module_(module), builder_(builder_for(module)) {}

  void rewrite(LLVMValueRef function, LLVMValueRef instruction) const {
    for (int operand = 0; operand < LLVMGetNumOperands(instruction); ++operand)
      check_constant(LLVMGetOperand(instruction, operand));
    LLVMPositionBuilderBefore(builder_.get(), instruction);
    switch (LLVMGetInstructionOpcode(instruction)) {
      case LLVMCall:
        return check_call(function, LLVMGetCalledValue(instruction));
      case LLVMGetElementPtr:
        return clamp_index(function, instruction);
      case LLVMSDiv:
      case LLVMSRem:
        return guard_divisor(instruction);
      case LLVMShl:
      case LLVMLShr:
      case LLVMAShr:
        return clamp_operand(instruction, 1, 31);
      case LLVMFPToSI:
        return saturate(instruction);
      default:
        return;
    }
  }

 private:
  static LLVMValueRef like(LLVMValueRef value, long long number) {
    return LLVMConstInt(LLVMTypeOf(value), number, 1);
  }

  LLVMValueRef compare(LLVMValueRef value, LLVMIntPredicate predicate, long long number) const {
    return LLVMBuildICmp(builder_.get(), predicate, value, like(value, number), "");
  }

  /// As unsigned, so that one comparison serves both ends.
  void clamp_operand(LLVMValueRef instruction, int operand, long long most) const {
    LLVMValueRef value = LLVMGetOperand(instruction, operand);
    LLVMSetOperand(instruction, operand,
                   LLVMBuildSelect(builder_.get(), compare(value, LLVMIntULT, most), value,
                                   like(value, most), ""));
  }

  void clamp_index(LLVMValueRef function, LLVMValueRef address) const {
    const int last = LLVMGetNumOperands(address) - 1;
    LLVMValueRef base = LLVMGetOperand(address, 0);
    const bool is_argument = LLVMIsAArgument(base) != nullptr;
    if (LLVMGetTypeKind(LLVMGetElementType(LLVMTypeOf(base))) == LLVMStructTypeKind) return;
    // These are indexed by Faust's own loops alone.
    if (row_of(base) != nullptr || (is_argument && name_of(function).starts_with("fill")) ||
        (is_argument && LLVMIsAConstantInt(LLVMGetOperand(address, last)) != nullptr))
      return;
    for (LLVMValueRef pointer = base; pointer != nullptr; pointer = parent_of(pointer)) {
      LLVMTypeRef type = LLVMGetElementType(LLVMTypeOf(pointer));
      if (LLVMGetTypeKind(type) == LLVMArrayTypeKind && LLVMGetArrayLength(type) > 0)
        return clamp_operand(address, last, LLVMGetArrayLength(type) - 1);
    }
    throw std::runtime_error("it has an index that cannot be checked");
  }

  /// Dividing by zero traps, and so does the least integer over -1. Both divide by 1 instead.
  void guard_divisor(LLVMValueRef division) const {
    LLVMValueRef divisor = LLVMGetOperand(division, 1);
    LLVMValueRef overflows =
        LLVMBuildAnd(builder_.get(), compare(LLVMGetOperand(division, 0), LLVMIntEQ, INT32_MIN),
                     compare(divisor, LLVMIntEQ, -1), "");
    LLVMValueRef traps = LLVMBuildOr(builder_.get(), compare(divisor, LLVMIntEQ, 0), overflows, "");
    LLVMSetOperand(division, 1,
                   LLVMBuildSelect(builder_.get(), traps, like(divisor, 1), divisor, ""));
  }

  void saturate(LLVMValueRef conversion) const {
    constexpr std::string_view kName = "llvm.fptosi.sat";
    LLVMValueRef number = LLVMGetOperand(conversion, 0);
    std::array types{LLVMTypeOf(conversion), LLVMTypeOf(number)};
    LLVMValueRef intrinsic = LLVMGetIntrinsicDeclaration(
        module_, LLVMLookupIntrinsicID(kName.data(), kName.size()), types.data(), types.size());
    LLVMReplaceAllUsesWith(
        conversion, LLVMBuildCall2(builder_.get(), LLVMGlobalGetValueType(intrinsic), intrinsic,
                                   &number, 1, ""));
  }

  LLVMModuleRef module_;
  Builder builder_;
};

/// Of an instance, or of the object that fills a table.
std::uint64_t state_bytes(LLVMModuleRef module, LLVMValueRef method) {
  LLVMTypeRef state = LLVMGetElementType(LLVMTypeOf(LLVMGetParam(method, 0)));
  for (unsigned field = 0; field < LLVMCountStructElementTypes(state); ++field) {
    if (LLVMGetTypeKind(LLVMStructGetTypeAtIndex(state, field)) == LLVMPointerTypeKind)
      throw std::runtime_error("'soundfile' is not allowed; give the sound to the node's input");
  }
  return LLVMABISizeOfType(LLVMGetModuleDataLayout(module), state);
}

/// libfaust takes sizes and offsets from this JSON, in which Faust escapes nothing. So no text of a
/// stranger's may end its own quotes: the paths of imports are blanked, and Faust's strings have
/// none.
void clean_description(LLVMValueRef global) {
  std::size_t length = 0;
  const char* text = LLVMGetAsString(LLVMGetInitializer(global), &length);
  std::string json(text, length);
  const std::size_t paths =
      std::min(json.find(R"(,"library_list")"), json.find(R"(,"include_pathnames")"));
  const std::size_t size = json.rfind(R"(],"size": )");
  if (size == std::string::npos || paths > size)
    throw std::runtime_error("this libfaust describes programs in an unknown way");
  json.replace(paths, size + 1 - paths, size + 1 - paths, ' ');
  if (json.find('\\') != std::string::npos)
    throw std::runtime_error("a label or a declaration may not have a backslash");
  LLVMSetInitializer(global, LLVMConstStringInContext(LLVMGetTypeContext(LLVMTypeOf(global)),
                                                      json.data(), json.size(), 1));
}

/// Returns their bytes.
std::uint64_t check_globals(LLVMModuleRef module) {
  std::uint64_t bytes = 0;
  for (LLVMValueRef global : chain(LLVMGetFirstGlobal(module), LLVMGetNextGlobal)) {
    // Its own are tables and texts.
    if (LLVMGetTypeKind(LLVMGlobalGetValueType(global)) != LLVMArrayTypeKind ||
        LLVMIsDeclaration(global) != 0)
      throw std::runtime_error("foreign variable '" + std::string(name_of(global)) +
                               "' is not allowed");
    if (name_of(global).starts_with('{')) clean_description(global);
    bytes += LLVMABISizeOfType(LLVMGetModuleDataLayout(module), LLVMGlobalGetValueType(global));
  }
  return bytes;
}

}  // namespace

std::string without_fast_math(std::string ir) {
  constexpr std::string_view kFlag = " fast ";
  for (std::size_t at = ir.find(kFlag); at != std::string::npos; at = ir.find(kFlag, at + 1)) {
    if (ir.compare(at + kFlag.size(), 5, "float") == 0 ||
        ir.compare(at + kFlag.size(), 6, "double") == 0 || ir.compare(at - 4, 4, "fcmp") == 0)
      ir.replace(at, kFlag.size(), kFlag.size(), ' ');
  }
  return ir;
}

std::uint64_t harden(LLVMModuleRef module) {
  const std::uint64_t instance = state_bytes(module, compute_of(module));
  std::uint64_t bytes = instance + check_globals(module);
  const Hardener hardener(module);
  for (LLVMValueRef function : functions_of(module)) {
    if (name_of(function).starts_with("fill")) bytes += state_bytes(module, function);
    for (LLVMValueRef instruction : instructions_of(function))
      hardener.rewrite(function, instruction);
  }
  if (bytes > kMostMegabytes << 20)
    throw std::runtime_error("its delays and tables take more than " +
                             std::to_string(kMostMegabytes) + " MB");
  return instance;
}

}  // namespace earfield
