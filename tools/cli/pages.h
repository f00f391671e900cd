#pragma once

#include <string_view>
#include <vector>

namespace earfield {

// The build of the pages defines these.

/// A file of the web pages, such as "panel/main.js"; empty if there is none.
std::string_view page(std::string_view name);
std::vector<std::string_view> page_names();

}  // namespace earfield
