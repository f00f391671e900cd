#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "engine/graph/processor.h"
#include "engine/graph/registry.h"
#include "engine/graph/yaml.h"

namespace earfield {

constexpr int kMostNodes = 1000;

/// What graphs are made from. All must outlive the graphs and plans.
struct Catalogue {
  const Registry* registry;
  const Stock* stock;
  Threads* threads = nullptr;
};

/// An output port of a node, by position in Graph::nodes.
struct Outlet {
  /// Stands for the sound that the graph is given.
  static constexpr int kOutside = -1;

  int node = kOutside;
  int port = 0;
};

struct Connection {
  /// The input port that it arrives at.
  int port;
  /// The name of what it comes from, with the prefix of the subgraph in which it was written.
  Value source;
  Outlet from;
};

struct GraphNode {
  /// Inside subgraphs, "outer.inner".
  std::string name;
  const NodeType* type;
  Value arguments;
  /// In the order of the ports.
  std::vector<Connection> inputs;
  /// Whose head it follows; empty if the graph does not say.
  std::string listener;
};

/// A graph with its params substituted, its subgraphs opened, and every node after its inputs.
/// Its arguments are checked by `compile`, since they depend on the sound that it is given.
struct Graph {
  /// Another name for an output node.
  struct Alias {
    std::string name;
    std::string node;
  };

  Catalogue catalogue;
  std::vector<GraphNode> nodes;
  /// A subgraph's name stands for its first output node.
  std::vector<Alias> subgraphs;
  /// In the order in which they were written.
  std::vector<Alias> outputs;
  /// Likewise. A graph that names none has one, whose name is empty.
  Names listeners;
  Value settings;
  /// The graph files that were read.
  std::vector<std::filesystem::path> files;

  /// `name` is a file or a stock graph.
  static Graph load(const std::string& name, const Catalogue& catalogue,
                    const Overrides& overrides = {});
  static Graph open(const YamlSource& source, const Catalogue& catalogue);
  /// `document` is what parse_versioned gives.
  static Graph from(const Value& document, const Catalogue& catalogue,
                    const Overrides& overrides = {});

  /// Finds "node", "node.port" or "subgraph.node". Throws UserError, with a suggestion.
  Outlet find(const std::string& name) const;
  /// Throws UserError, with a suggestion.
  const Alias& output_named(const std::string& name) const;
  /// By position in `listeners`.
  int listener_of(const GraphNode& node) const;
  /// For each node, whether it feeds one of `outlets`.
  std::vector<bool> feeding(const std::vector<Outlet>& outlets) const;
  /// The name that `find` turns into `outlet`.
  std::string name_of(Outlet outlet) const;
};

}  // namespace earfield
