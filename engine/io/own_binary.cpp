#include "engine/io/own_binary.h"

#include <dlfcn.h>
#include <link.h>

namespace earfield {

std::filesystem::path own_binary() {
  Dl_info symbol{};
  link_map* object = nullptr;
  dladdr1(reinterpret_cast<void*>(&own_binary), &symbol, reinterpret_cast<void**>(&object),
          RTLD_DL_LINKMAP);
  const bool is_library = object != nullptr && *object->l_name != '\0';
  std::error_code ignored;
  return std::filesystem::weakly_canonical(is_library ? object->l_name : "/proc/self/exe", ignored);
}

}  // namespace earfield
