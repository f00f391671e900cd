#pragma once

#include <filesystem>

namespace earfield {

/// The program or the shared library that holds this code, with links resolved.
std::filesystem::path own_binary();

}  // namespace earfield
