#include <algorithm>

#include "tools/pages/pages.h"

namespace earfield {

WebFiles pages_in(const Names& folders) {
  WebFiles files;
  for (const std::string_view name : page_names()) {
    if (std::ranges::count(folders, name.substr(0, name.find('/'))) > 0)
      files.emplace(name, page(name));
  }
  return files;
}

WebFiles pages_at_root(const std::string& root, const Names& others) {
  WebFiles files = pages_in(others);
  for (auto& [name, contents] : pages_in({root}))
    files[name.substr(root.size() + 1)] = std::move(contents);
  return files;
}

}  // namespace earfield
