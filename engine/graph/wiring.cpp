#include "engine/graph/wiring.h"

#include <algorithm>

namespace earfield {
namespace {

[[noreturn]] void refuse(const Value& value, const std::string& node, const std::string& cause) {
  value.where.refuse(fmt::format("node '{}': {}", node, cause));
}

/// The same connections as a map from port names.
Value by_port(const Value& in, const std::vector<Port>& ports, const std::string& node) {
  if (in.is_map() || in.is_null()) return in;
  Value map{.where = in.where};
  if (in.is_scalar() || (ports.size() == 1 && ports[0].many)) {
    map.set(ports[0].name, in);
    return map;
  }
  if (in.items.size() > ports.size()) {
    refuse(in, node,
           fmt::format("it takes {}, not {}; join them in a 'mix' or a 'select' first",
                       counted(std::ssize(ports), "input"), in.items.size()));
  }
  for (std::size_t port = 0; port < in.items.size(); ++port)
    map.set(ports[port].name, in.items[port]);
  return map;
}

std::string example_for(std::vector<Port> ports) {
  if (ports.back().optional) ports.pop_back();
  if (ports.size() == 1) return "in: NODE";
  return "in: {" + joined(names_of(ports), ": NODE, ") + ": NODE}";
}

class Sorter {
 public:
  explicit Sorter(const std::vector<GraphNode>& nodes)
      : nodes_(nodes), places_(nodes.size(), kUnplaced) {
    for (int node = 0; node < std::ssize(nodes); ++node) visit(node);
  }

  std::vector<GraphNode> take() { return std::move(sorted_); }

 private:
  static constexpr int kUnplaced = -1;

  int visit(int index) {
    if (places_[index] != kUnplaced) return places_[index];
    GraphNode node = nodes_[index];
    if (const auto start = std::ranges::find(trail_, node.name); start != trail_.end()) {
      Names loop(start, trail_.end());
      loop.push_back(node.name);
      std::ranges::reverse(loop);
      refuse(node.arguments, node.name,
             fmt::format("it feeds itself ({}); a graph cannot have loops", joined(loop, " -> ")));
    }
    trail_.push_back(node.name);
    for (Connection& input : node.inputs) {
      if (input.from.node != Outlet::kOutside) input.from.node = visit(input.from.node);
    }
    trail_.pop_back();
    sorted_.push_back(std::move(node));
    return places_[index] = static_cast<int>(sorted_.size()) - 1;
  }

  const std::vector<GraphNode>& nodes_;
  std::vector<int> places_;
  Names trail_;
  std::vector<GraphNode> sorted_;
};

}  // namespace

std::vector<Connection> read_connections(const Value& in, const std::vector<Port>& ports,
                                         const std::string& node, const std::string& prefix) {
  const Value map = by_port(in, ports, node);
  const Names known = names_of(ports);
  for (const Value& key : map.keys) {
    if (std::ranges::count(known, key.text) > 0) continue;
    refuse(key, node, fmt::format("unknown input '{}'; {}", key.text, suggestion(key.text, known)));
  }
  std::vector<Connection> connections;
  for (int port = 0; port < std::ssize(ports); ++port) {
    const Value* given = map.find(known[port]);
    if (given == nullptr || given->is_null() || (given->is_list() && given->items.empty())) {
      if (ports[port].optional) continue;
      refuse(
          in, node,
          fmt::format("nothing feeds its input '{}'; write {}", known[port], example_for(ports)));
    }
    for (const Value& source :
         given->is_list() && ports[port].many ? given->items : std::vector{*given}) {
      if (!source.is_scalar())
        refuse(source, node, fmt::format("input '{}' takes the name of a node", known[port]));
      connections.push_back({port, Value::scalar(prefix + source.text, source.where)});
    }
  }
  return connections;
}

void wire(Graph& graph) {
  for (GraphNode& node : graph.nodes) {
    for (Connection& input : node.inputs) {
      try {
        if (!input.source.is_null()) input.from = graph.find(input.source.text);
      } catch (const UserError& error) {
        refuse(input.source, node.name, error.what());
      }
    }
  }
  graph.nodes = Sorter(graph.nodes).take();
}

Outlet Graph::find(const std::string& name) const {
  const auto subgraph = std::ranges::find(subgraphs, name, &Alias::name);
  if (subgraph != subgraphs.end()) return find(subgraph->node);
  Names known = names_of(subgraphs);
  for (int node = 0; node < std::ssize(nodes); ++node) {
    if (nodes[node].name == name) return {node, 0};
    known.push_back(nodes[node].name);
    if (!name.starts_with(nodes[node].name + ".")) continue;
    const Names ports = names_of(nodes[node].type->outputs);
    const std::string port = name.substr(nodes[node].name.size() + 1);
    const auto found = std::ranges::find(ports, port);
    if (found == ports.end())
      fail("'{}' has no output '{}'; {}", nodes[node].name, port, suggestion(port, ports));
    return {node, static_cast<int>(found - ports.begin())};
  }
  const auto nested = std::ranges::find_if(
      known, [&](const std::string& other) { return other.ends_with("." + name); });
  fail("there is no node '{}'; {}", name,
       suggestion(nested == known.end() ? name : *nested, known));
}

const Graph::Alias& Graph::output_named(const std::string& name) const {
  const auto found = std::ranges::find(outputs, name, &Alias::name);
  if (found == outputs.end())
    fail("the graph has no output '{}'; {}", name, suggestion(name, names_of(outputs)));
  return *found;
}

int Graph::listener_of(const GraphNode& node) const {
  if (node.listener.empty()) return 0;
  return static_cast<int>(std::ranges::find(listeners, node.listener) - listeners.begin());
}

std::vector<bool> Graph::feeding(const std::vector<Outlet>& outlets) const {
  std::vector<bool> feeds(nodes.size());
  const auto mark = [&](Outlet outlet) {
    if (outlet.node != Outlet::kOutside) feeds[outlet.node] = true;
  };
  std::ranges::for_each(outlets, mark);
  for (auto node = std::ssize(feeds) - 1; node >= 0; --node) {
    if (feeds[node]) std::ranges::for_each(nodes[node].inputs, mark, &Connection::from);
  }
  return feeds;
}

std::string Graph::name_of(Outlet outlet) const {
  const GraphNode& node = nodes[outlet.node];
  return outlet.port == 0 ? node.name : node.name + "." + node.type->outputs[outlet.port].name;
}

}  // namespace earfield
