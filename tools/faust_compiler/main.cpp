// earfield-faust NAME FOLDER RATE SECONDS MEGABYTES
//
// Compiles the Faust program on standard input, whose imports are in FOLDER, within those limits.
// It writes the bytes of an instance on one line, and then the machine code as libfaust reads it;
// or it fails, with the cause on standard error. See docs/faust.md.

#include <iostream>
#include <iterator>

#include <faust/dsp/llvm-dsp.h>
#include <llvm-c/Core.h>
#include <llvm-c/IRReader.h>
#include <unistd.h>

#include "tools/faust_compiler/confine.h"
#include "tools/faust_compiler/harden.h"
#include "tools/faust_compiler/output_check.h"
#include "tools/faust_compiler/vectorise.h"

namespace earfield {
namespace {

// The process is short, so nothing is freed.

constexpr int kUnoptimised = 0;
constexpr int kMostOptimised = -1;

LLVMModuleRef translate(const std::string& name, const std::string& source) {
  std::string error;
  llvm_dsp_factory* factory =
      createDSPFactoryFromString(name, source, 0, nullptr, "", error, kUnoptimised);
  if (factory == nullptr) throw std::runtime_error(error);
  const std::string ir = without_fast_math(writeDSPFactoryToIR(factory));
  LLVMMemoryBufferRef text = LLVMCreateMemoryBufferWithMemoryRangeCopy(ir.data(), ir.size(), "");
  LLVMModuleRef module = nullptr;
  char* complaint = nullptr;
  if (LLVMParseIRInContext(LLVMContextCreate(), text, &module, &complaint) != 0)
    throw std::runtime_error(complaint);
  return module;
}

std::string machine_code_of(LLVMModuleRef module, int rate) {
  std::string error;
  llvm_dsp_factory* factory =
      readDSPFactoryFromIR(LLVMPrintModuleToString(module), "", error, kMostOptimised);
  if (factory == nullptr) throw std::runtime_error(error);
  // Filling its tables counts towards the limits too.
  factory->createDSPInstance()->init(rate);
  return writeDSPFactoryToMachine(factory, "");
}

void compile(const std::vector<std::string>& arguments) {
  if (arguments.size() != 5) throw std::runtime_error("earfield runs this for its 'faust' nodes");
  // A graph that is in memory may have no folder.
  if (chdir(arguments[1].c_str()) != 0 && chdir("/") != 0) throw std::runtime_error("no folder");
  confine(std::stoi(arguments[3]), std::stoi(arguments[4]));
  LLVMModuleRef module = translate(arguments[0], {std::istreambuf_iterator<char>(std::cin), {}});
  const std::uint64_t bytes = harden(module);
  check_outputs(module);
  allow_vectorising(module);
  const std::string code = machine_code_of(module, std::stoi(arguments[2]));
  std::cout << bytes << '\n' << code << std::flush;
}

}  // namespace
}  // namespace earfield

int main(int count, char** words) {
  try {
    earfield::compile({words + 1, words + count});
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    _exit(1);
  }
  _exit(0);
}
