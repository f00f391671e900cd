#include "engine/io/flat_yaml.h"

#include "engine/graph/conversion.h"
#include "engine/graph/yaml.h"
#include "engine/io/pending_file.h"

namespace earfield {

namespace {

bool is_inner_output(const Graph& graph, const GraphNode& node) {
  return node.type->boundary == NodeType::Boundary::output &&
         std::ranges::count(graph.outputs, node.name, &Graph::Alias::node) == 0;
}

std::string flat_name(const Graph& graph, const GraphNode& node) {
  const auto output = std::ranges::find(graph.outputs, node.name, &Graph::Alias::node);
  const std::string& name = output == graph.outputs.end() ? node.name : output->name;
  std::string flat;
  for (const char c : name) flat += c == '.' ? "--" : std::string(1, c);
  return flat;
}

Value source_of(const Graph& graph, Outlet outlet) {
  while (is_inner_output(graph, graph.nodes[outlet.node]))
    outlet = graph.nodes[outlet.node].inputs[0].from;
  const GraphNode& node = graph.nodes[outlet.node];
  return Value::scalar(flat_name(graph, node) + graph.name_of(outlet).substr(node.name.size()));
}

Value connections_of(const Graph& graph, const GraphNode& node) {
  Value ports;
  for (const Connection& input : node.inputs) {
    const Port& port = node.type->inputs[input.port];
    if (ports.find(port.name) == nullptr) ports.set(port.name, {.kind = Value::Kind::list});
    if (port.many) {
      ports.find(port.name)->items.push_back(source_of(graph, input.from));
    } else {
      ports.set(port.name, source_of(graph, input.from));
    }
  }
  return ports.items.size() == 1 ? ports.items[0] : ports;
}

void anchor_paths(Value& value, const std::filesystem::path& folder) {
  for (Value& item : value.items) anchor_paths(item, folder);
  const std::filesystem::path path = value.where.folder() / value.text;
  std::error_code ignored;
  if (!value.is_scalar() || !is_regular_file(path, ignored)) return;
  value.text = !folder.empty() && same_file(path, folder / path.filename()) ? path.filename()
                                                                            : absolute(path);
}

}  // namespace

std::string flat_yaml(const Graph& graph, const Plan& plan, const std::filesystem::path& folder) {
  std::string text = fmt::format("earfield: {}\ntick: {}\nspeed_of_sound: {}\nnodes:\n",
                                 kFormatVersion, plan.tick(), plan.environment.speed_of_sound);
  for (const GraphNode& node : graph.nodes) {
    const Step* step = plan.find(node.name);
    if (step == nullptr || is_inner_output(graph, node)) continue;
    Value entry;
    entry.set("type", Value::scalar(node.type->name));
    if (node.inputs[0].from.node != Outlet::kOutside) entry.set("in", connections_of(graph, node));
    if (!node.listener.empty()) entry.set("listener", Value::scalar(node.listener));
    const auto is_changed = [&](const Argument& argument) {
      return argument.parameter->live &&
             step->live_value(*argument.parameter) != argument.numbers[0];
    };
    // After any change, the others may no longer imply what a parameter is.
    const bool changed = std::ranges::any_of(step->arguments().all(), is_changed);
    for (const Argument& argument : step->arguments().all()) {
      Value value = argument.value;
      if (!argument.files.empty()) anchor_paths(value, folder);
      if (const Parameter& parameter = *argument.parameter;
          is_changed(argument) || (changed && parameter.live && parameter.implied != nullptr))
        value = Value::scalar(text_of(parameter, step->live_value(parameter)));
      if (!value.is_null()) entry.set(argument.parameter->name, std::move(value));
    }
    text += fmt::format("  {}: {}\n", flat_name(graph, node), entry.yaml());
  }
  return text;
}

}  // namespace earfield
