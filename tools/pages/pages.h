#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "engine/text/words.h"

namespace earfield {

// The pages of tools/web, which the build compiles in. It also defines the first two of these.

/// A file of the web pages, such as "panel/main.js"; empty if there is none.
std::string_view page(std::string_view name);
std::vector<std::string_view> page_names();

/// Contents, by their path in a site.
using WebFiles = std::map<std::string, std::string>;

/// The pages in these folders.
WebFiles pages_in(const Names& folders);
/// Those in `root` without their folder, and those in `others`.
WebFiles pages_at_root(const std::string& root, const Names& others);

}  // namespace earfield
