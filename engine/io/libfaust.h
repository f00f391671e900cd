#pragma once

#include <mutex>

#include <faust/dsp/llvm-dsp-c.h>

namespace earfield {

/// The functions of libfaust that run machine code. With LLVM it maps over 100 MB, so it is loaded
/// only for the first program.
struct Libfaust {
  /// Throws UserError if it is not installed.
  static Libfaust& get();

  decltype(&readCDSPFactoryFromMachine) read_factory;
  decltype(&deleteCDSPFactory) delete_factory;
  decltype(&createCDSPInstance) create;
  decltype(&deleteCDSPInstance) destroy;
  decltype(&getNumInputsCDSPInstance) inputs;
  decltype(&getNumOutputsCDSPInstance) outputs;
  decltype(&metadataCDSPInstance) metadata;
  decltype(&buildUserInterfaceCDSPInstance) build_interface;
  /// The first also fills the tables that all instances share.
  decltype(&initCDSPInstance) init_with_tables;
  decltype(&instanceInitCDSPInstance) init;
  decltype(&instanceClearCDSPInstance) clear;
  decltype(&computeCDSPInstance) compute;

  /// Held for all but `clear` and `compute`.
  std::mutex mutex;

 private:
  Libfaust();
};

}  // namespace earfield
