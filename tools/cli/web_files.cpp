#include "tools/cli/web_files.h"

#include "engine/io/byte_source.h"
#include "tools/cli/graph_options.h"

namespace earfield {
namespace {

std::filesystem::path parts_folder() { return shared_folder("earfield-web"); }

}  // namespace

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
