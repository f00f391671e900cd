#include "engine/graph/graph.h"

#include <algorithm>

#include "engine/graph/document.h"
#include "engine/graph/wiring.h"
#include "engine/io/pending_file.h"

namespace earfield {
namespace {

constexpr std::size_t kDeepestNesting = 16;

/// Opens a document and the subgraphs in it into one list of nodes.
class Flattener {
 public:
  explicit Flattener(Graph& graph) : graph_(graph), open_files_(graph.files) {}

  void open_top(Value map, const Overrides& overrides) {
    Document document(std::move(map));
    const Boundaries ends = open(document, overrides, "");
    if (ends.outputs.size() > 1) {
      ends.outputs[1].refuse(
          fmt::format("a graph that is run has one output, and '{}' is a second; "
                      "join them in a 'select', or write the other with --tap",
                      ends.output_names[1]));
    }
    graph_.output = ends.output_names[0];
    graph_.settings = document.settings;
  }

 private:
  struct Boundaries {
    std::vector<Port> ports;
    std::vector<std::size_t> input_nodes;
    Names output_names;
    std::vector<Location> outputs;
  };

  Boundaries open(Document& document, const Overrides& overrides, const std::string& prefix) {
    const Overrides deeper = document.resolve(overrides);
    Boundaries ends;
    for (std::size_t i = 0; i < document.nodes.items.size(); ++i) {
      const std::string& name = document.nodes.keys[i].text;
      Value& entry = document.nodes.items[i];
      if (entry.find("graph") != nullptr) {
        add_subgraph(name, std::move(entry), deeper, prefix);
        continue;
      }
      const GraphNode& node = add_node(name, std::move(entry), prefix);
      if (node.inputs[0].source.is_null()) {
        ends.ports.push_back({name});
        ends.input_nodes.push_back(graph_.nodes.size() - 1);
      } else if (node.type->boundary == NodeType::Boundary::output) {
        ends.output_names.push_back(node.name);
        ends.outputs.push_back(node.arguments.where);
      }
    }
    if (ends.ports.empty())
      document.nodes.where.refuse("the graph has no input; add 'in: {type: input}'");
    if (ends.outputs.empty()) {
      document.nodes.where.refuse("the graph has no output; add 'out: {type: output, in: NODE}'");
    }
    return ends;
  }

  const NodeType& type_named(const Value& type, const std::string& node) const {
    const auto& [registry, stock] = graph_.catalogue;
    if (const NodeType* found = registry->find(type.text)) return *found;
    std::string cause = fmt::format("unknown type '{}'; {}", type.excerpt(),
                                    suggestion(type.text, names_of(registry->types())));
    if (type.is_null()) {
      cause = "it needs a 'type', or a 'graph' to use as a node; 'earfield nodes' lists the types";
    } else if (type.text.ends_with(".yaml") ||
               std::ranges::count(stock->names(kGraphs), type.text) > 0) {
      cause = fmt::format("'{0}' is a graph, not a type of node; write 'graph: {0}'", type.text);
    }
    type.where.refuse(fmt::format("node '{}': {}", node, cause));
  }

  const GraphNode& add_node(const std::string& name, Value entry, const std::string& prefix) {
    if (graph_.nodes.size() == kMostNodes) {
      entry.where.refuse(fmt::format("a graph may have {} nodes at most", kMostNodes));
    }
    GraphNode node{prefix + name, &type_named(entry.take("type"), prefix + name)};
    if (node.type->boundary != NodeType::Boundary::input || entry.find("in") != nullptr) {
      node.inputs = read_connections(entry.take("in"), node.type->inputs, node.name, prefix);
    } else {
      node.inputs.emplace_back();
    }
    node.arguments = std::move(entry);
    return graph_.nodes.emplace_back(std::move(node));
  }

  std::filesystem::path locate(const Value& name, const std::string& node) const {
    try {
      auto path = graph_.catalogue.stock->find(name.is_scalar() ? name.text : name.excerpt(),
                                               &kGraphs, name.where.folder());
      for (const auto& open_file : open_files_) {
        if (same_file(path, open_file)) fail("{} includes itself", path.string());
      }
      if (open_files_.size() > kDeepestNesting)
        fail("graphs may nest {} deep at most", kDeepestNesting);
      return path;
    } catch (const UserError& error) {
      name.where.refuse(fmt::format("node '{}': {}", node, error.what()));
    }
  }

  void add_subgraph(const std::string& name, Value entry, const Overrides& deeper,
                    const std::string& prefix) {
    const std::string node = prefix + name;
    const auto path = locate(entry.take("graph"), node);
    const Value in = entry.take("in");
    Document document(read_versioned(path, "graph"));

    Overrides overrides;
    const Names params = document.params.key_names();
    for (std::size_t i = 0; i < entry.keys.size(); ++i) {
      const Value& key = entry.keys[i];
      if (document.params.find(key.text) == nullptr) {
        key.where.refuse(fmt::format("node '{}': {} has no param '{}'; {}", node,
                                     path.filename().string(), key.text,
                                     suggestion(key.text, params)));
      }
      if (!entry.items[i].is_null()) overrides.push_back({key.text, entry.items[i]});
    }
    for (const auto& [key, value] : deeper) {
      if (key.starts_with(name + ".")) overrides.push_back({key.substr(name.size() + 1), value});
    }

    graph_.files.push_back(path);
    open_files_.push_back(path);
    const Boundaries ends = open(document, overrides, node + ".");
    open_files_.pop_back();
    for (const Connection& connection : read_connections(in, ends.ports, node, prefix)) {
      graph_.nodes[ends.input_nodes[connection.port]].inputs[0].source = connection.source;
    }
    graph_.subgraphs.push_back({node, ends.output_names[0]});
  }

  Graph& graph_;
  std::vector<std::filesystem::path> open_files_;
};

Graph build(Graph graph, Value document, const Overrides& overrides) {
  Flattener(graph).open_top(std::move(document), overrides);
  wire(graph);
  return graph;
}

}  // namespace

Graph Graph::load(const std::string& name, const Catalogue& catalogue, const Overrides& overrides) {
  const auto path = catalogue.stock->find(name, &kGraphs);
  return build({.catalogue = catalogue, .files = {path}}, read_versioned(path, "graph"), overrides);
}

Graph Graph::from(Value document, const Catalogue& catalogue, const Overrides& overrides) {
  return build({.catalogue = catalogue}, std::move(document), overrides);
}

}  // namespace earfield
