#include "tools/cli/publish/transport_graph.h"

namespace earfield {
namespace {

bool is_one_of(const GraphNode& node, const Names& types) {
  return std::ranges::count(types, node.type->name) > 0;
}

/// Adds a node after all the others, with an input for each of its ports in turn, and the rest for
/// the last.
Outlet graft(Graph& graph, const std::string& type, const std::vector<Outlet>& inputs,
             Value arguments = {}) {
  GraphNode node{"transport." + type, graph.catalogue.registry->find(type), std::move(arguments)};
  for (const Outlet from : inputs) {
    const auto port = std::min(node.inputs.size(), node.type->inputs.size() - 1);
    node.inputs.push_back({static_cast<int>(port), {}, from});
  }
  graph.nodes.push_back(std::move(node));
  return {static_cast<int>(graph.nodes.size()) - 1};
}

/// Those of the renderer's arguments that have these names, and the order if there is one.
Value arguments_from(const GraphNode& renderer, const Names& names, int ambix_order) {
  Value arguments{.where = renderer.arguments.where};
  for (const std::string& name : names) {
    if (const Value* value = renderer.arguments.find(name)) arguments.set(name, *value);
  }
  if (ambix_order > 0) arguments.set("order", Value::scalar(std::to_string(ambix_order)));
  return arguments;
}

/// From the microphones' spectra that a 'field-ears' or a 'magls' takes.
Outlet graft_field(Graph& graph, const GraphNode& renderer, int ambix_order) {
  std::vector<Outlet> inputs(renderer.inputs.size());
  std::ranges::transform(renderer.inputs, inputs.begin(), &Connection::from);
  const Outlet microphones = inputs[0];
  if (inputs.size() == 1) inputs.push_back(graft(graph, "direction-map", {microphones}));
  const Outlet field = graft(graph, ambix_order > 0 ? "field-ambix" : "field-pan", inputs,
                             arguments_from(renderer, {"below"}, ambix_order));
  return graft(graph, "istft", {graft(graph, "limit-pre-echo", {field, microphones})});
}

/// The analysis is done once for all, so it can depend on nobody's head.
void refuse_noses(const Graph& analysis) {
  for (const GraphNode& node : analysis.nodes) {
    const Value* follow = node.arguments.find("follow");
    if (node.type->name == "focus" && follow != nullptr && follow->text == "nose")
      follow->where.refuse(
          "a browser cannot make the focus follow the nose; fix it in the world, or follow a "
          "talker");
  }
}

/// Leaves the last node as the only output, with all that feeds it, and no listeners.
void prune(Graph& graph) {
  const std::vector<bool> needed = graph.feeding({{static_cast<int>(graph.nodes.size()) - 1}});
  std::vector<int> new_index(needed.size());
  std::vector<GraphNode> kept;
  for (std::size_t node = 0; node < needed.size(); ++node) {
    if (!needed[node]) continue;
    new_index[node] = static_cast<int>(kept.size());
    kept.emplace_back(std::move(graph.nodes[node])).listener.clear();
    for (Connection& input : kept.back().inputs) {
      if (input.from.node != Outlet::kOutside) input.from.node = new_index[input.from.node];
    }
  }
  graph.nodes = std::move(kept);
  graph.outputs = {{"transport", graph.nodes.back().name}};
  graph.subgraphs.clear();
  graph.listeners = {""};
}

}  // namespace

TransportGraph TransportGraph::cut(const Graph& graph, int ambix_order) {
  const Outlet end = graph.find(graph.outputs[0].node);
  // Back from the output, past what only finishes the ears. The gains move to the transport.
  std::vector<GraphNode> gains;
  const GraphNode* node = &graph.nodes[end.node];
  while (is_one_of(*node, {"output", "input", "gain", "istft", "limit-pre-echo", "match-covariance",
                           "xtc"}) &&
         node->inputs[0].from.node != Outlet::kOutside) {
    if (node->type->name == "gain") gains.push_back(*node);
    node = &graph.nodes[node->inputs[0].from.node];
  }

  const bool from_microphones = is_one_of(*node, {"field-ears", "magls"});
  TransportGraph cut{graph, *node};
  Outlet transport = node->inputs[0].from;
  if (from_microphones) {
    transport = graft_field(cut.analysis, *node, ambix_order);
  } else if (std::ranges::none_of(graph.nodes,
                                  [](const GraphNode& each) { return each.type->follows_head; })) {
    cut.renderer = {"ears", graph.catalogue.registry->find("hrtf")};
    transport = end;
    gains.clear();
  } else if (node->type->name != "hrtf") {
    node->arguments.where.refuse(fmt::format(
        "a browser cannot render this graph: its ears come from node '{}', of type '{}', and not "
        "straight from one 'hrtf', 'field-ears' or 'magls'",
        node->name, node->type->name));
  }
  if (!from_microphones && ambix_order > 0)
    transport = graft(cut.analysis, "encode-ambix", {transport},
                      arguments_from(cut.renderer, {"seat", "nearest"}, ambix_order));
  for (const GraphNode& gain : gains) {
    transport = graft(cut.analysis, "gain", {transport}, gain.arguments);
    cut.analysis.nodes.back().name = gain.name;
  }
  graft(cut.analysis, "output", {transport});
  prune(cut.analysis);
  refuse_noses(cut.analysis);
  cut.panned = std::ranges::any_of(
      cut.analysis.nodes, [](const GraphNode& each) { return each.type->name == "field-pan"; });
  return cut;
}

}  // namespace earfield
