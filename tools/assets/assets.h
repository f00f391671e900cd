#pragma once

#include <string_view>

namespace earfield {

/// A file under tools/assets, which the build puts into the program. Empty if there is none.
std::string_view asset(std::string_view name);

}  // namespace earfield
