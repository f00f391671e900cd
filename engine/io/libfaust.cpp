#include "engine/io/libfaust.h"

#include <dlfcn.h>

#include "engine/text/user_error.h"

namespace earfield {

Libfaust::Libfaust() {
  void* handle = dlopen("libfaust.so.2", RTLD_NOW | RTLD_LOCAL);
  if (handle == nullptr) fail("it needs libfaust, from the package 'faust': {}", dlerror());
  const auto find = [&]<class Function>(Function& function, const char* name) {
    function = reinterpret_cast<Function>(dlsym(handle, name));
    if (function == nullptr) fail("this libfaust has no LLVM back end: it lacks {}", name);
  };
  find(read_factory, "readCDSPFactoryFromMachine");
  find(delete_factory, "deleteCDSPFactory");
  find(create, "createCDSPInstance");
  find(destroy, "deleteCDSPInstance");
  find(inputs, "getNumInputsCDSPInstance");
  find(outputs, "getNumOutputsCDSPInstance");
  find(metadata, "metadataCDSPInstance");
  find(build_interface, "buildUserInterfaceCDSPInstance");
  find(init_with_tables, "initCDSPInstance");
  find(init, "instanceInitCDSPInstance");
  find(clear, "instanceClearCDSPInstance");
  find(compute, "computeCDSPInstance");
}

Libfaust& Libfaust::get() {
  static Libfaust loaded;
  return loaded;
}

}  // namespace earfield
