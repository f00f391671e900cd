#include "tools/cli/render_outputs.h"

#include "tools/cli/console.h"
#include "tools/cli/per_listener.h"

namespace earfield {
namespace {

void add_node(Graph& graph, const std::string& name, const std::string& type, const Names& inputs) {
  GraphNode node{name, graph.catalogue.registry->find(type)};
  for (const std::string& input : inputs)
    node.inputs.push_back({0, Value::scalar(input), graph.find(input)});
  graph.nodes.push_back(std::move(node));
}

Paths choose_outputs(const Names& given, Graph& graph, PlanRequest& request) {
  // With one output that no listener names, an equals sign is part of the file's name.
  const bool nameable = graph.outputs.size() > 1 || graph.outputs[0].name == graph.listeners[0];
  if (given.size() == 1 && (!nameable || end_of_name(given[0]) == std::string::npos)) {
    if (graph.outputs.size() == 1) return {given[0]};
    Names nodes;
    for (const auto& [name, node] : graph.outputs) {
      nodes.push_back(node);
      const Value& arguments = graph.nodes[graph.find(node).node].arguments;
      if (arguments.find("places") != nullptr || arguments.find("paths") != nullptr)
        print_warning(fmt::format(
            "no places are written for outputs that share a file; write -o {}=FILE", name));
    }
    add_node(graph, "outputs/all", "select", nodes);
    graph.outputs = {{"outputs/all", "outputs/all"}};
    return {given[0]};
  }
  Paths paths;
  for (const std::string& text : given) {
    const std::size_t end = end_of_name(text);
    if (end == std::string::npos)
      fail("-o {}: with more than one -o, each is NAME=FILE, and the graph's outputs are {}", text,
           listed(names_of(graph.outputs)));
    request.outputs.push_back(graph.output_named(text.substr(0, end)).name);
    paths.emplace_back(text.substr(end + 1));
  }
  return paths;
}

void make_taps_audible(Graph& graph, PlanRequest& request) {
  const Plan plan = trial_plan(graph, request);
  for (std::size_t i = 0; i < request.taps.size(); ++i) {
    std::string& tap = request.taps[i];
    const Domain domain = plan.outputs[plan.output_names.size() + i]->stream().domain;
    if (domain == Domain::time) continue;
    if (domain != Domain::spectrum)
      fail("'{}' gives {}, which are not sound; tap a node before or after it", tap,
           describe(domain));
    const std::string name = fmt::format("tap/{}", i + 1);
    add_node(graph, name, "istft", {std::exchange(tap, name)});
  }
}

}  // namespace

Plan trial_plan(const Graph& graph, const PlanRequest& request) {
  PlanRequest unheard = request;
  unheard.recording.open = nullptr;
  unheard.recording.dry_run = true;
  try {
    return compile(graph, unheard);
  } catch (const WrongChannelCount&) {
    return compile(graph, request);
  }
}

Paths route_outputs(const Names& outputs, const Names& taps, Graph& graph, PlanRequest& request) {
  Paths paths = choose_outputs(outputs, graph, request);
  for (const std::string& tap : taps) {
    const std::size_t equals = tap.find('=');
    if (equals == std::string::npos) fail("--tap {}: write NODE=FILE", tap);
    request.taps.push_back(tap.substr(0, equals));
    paths.emplace_back(tap.substr(equals + 1));
  }
  if (!taps.empty()) make_taps_audible(graph, request);
  return paths;
}

}  // namespace earfield
