#include "tools/cli/web_files.h"

#include "engine/io/byte_source.h"
#include "tools/cli/graph_options.h"
#include "tools/cli/pages.h"

namespace earfield {
namespace {

std::filesystem::path parts_folder() { return shared_folder("earfield-web"); }

}  // namespace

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

bool has_web_parts() { return disk().holds(parts_folder() / "renderer.wasm"); }

std::string lacking_web_parts(const std::string& feature) {
  return feature +
         " needs the browser's parts, which this build lacks; add them with 'tools/quickstart "
         "--web'";
}

WebFiles web_parts(const std::string& prefix) {
  WebFiles files;
  if (!has_web_parts()) return files;
  for (const auto& entry : std::filesystem::directory_iterator(parts_folder())) {
    if (const std::string name = entry.path().filename(); name.starts_with(prefix))
      files["parts/" + name] = ByteSource(entry.path()).peek(0, entry.file_size());
  }
  return files;
}

WebFiles listener_site() {
  WebFiles files = pages_in({"camera", "listener", "shared"});
  files.merge(web_parts());
  WebFiles site;
  for (auto& [name, contents] : files)
    site[name == "listener/index.html" ? "index.html" : fmt::format("{}/{}", kSiteFolder, name)] =
        std::move(contents);
  return site;
}

}  // namespace earfield
