#include "engine/graph/graph_params.h"

#include <sstream>

#include "engine/graph/document.h"

namespace earfield {

GraphParams GraphParams::of(const YamlSource& graph) {
  const Document document(parse_versioned(graph, "graph"));
  Names lines;
  std::istringstream text(graph.text.value());
  for (std::string line; std::getline(text, line);) lines.push_back(line);
  GraphParams all{document.about};
  for (std::size_t k = 0; k < document.params.keys.size(); ++k) {
    const Value& key = document.params.keys[k];
    const Value& preset = document.params.items[k];
    const std::string line = key.where.line <= std::ssize(lines) ? lines[key.where.line - 1] : "";
    const std::size_t mark = line.find(" # ");
    all.params.push_back(
        {key.text, preset.is_list() || preset.is_map() ? preset.yaml() : preset.text,
         mark == std::string::npos ? "" : std::string(trimmed(line.substr(mark + 3)))});
  }
  return all;
}

}  // namespace earfield
