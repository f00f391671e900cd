// The declarations of nodes and of stock graphs, from which signatures.py writes functions.

#include "engine/graph/graph_params.h"
#include "tools/python/bindings.h"

namespace earfield::python {
namespace {

using namespace py::literals;

std::string annotation_of(const Parameter& parameter) {
  switch (parameter.form) {
    case Form::number:
      return parameter.measure == Measure::none ? "float" : "float | str";
    case Form::integer:
      return "int";
    case Form::flag:
      return "bool";
    case Form::choice:
      return "Literal['" + joined(parameter.choices, "', '") + "']";
    case Form::text:
      return "str";
    default:
      return "Any";
  }
}

py::list node_types(const Workspace& workspace) {
  py::list types;
  for (const NodeType& type : workspace.engine.catalogue().registry->types()) {
    py::list parameters;
    for (const Parameter& each : type.parameters) {
      const std::string preset = each.preset.empty() ? "" : "; by default " + each.preset;
      parameters.append(py::dict(
          "name"_a = each.name, "annotation"_a = annotation_of(each), "required"_a = each.required,
          "help"_a = fmt::format("{} ({}{})", each.help, each.accepts(), preset)));
    }
    types.append(py::dict("name"_a = type.name, "about"_a = type.summary,
                          "ports"_a = names_of(type.inputs), "parameters"_a = parameters,
                          "open"_a = type.specialise != nullptr));
  }
  return types;
}

py::list stock_graphs(const Workspace& workspace) {
  const Stock& stock = *workspace.engine.catalogue().stock;
  py::list graphs;
  for (const std::string& name : stock.names(kGraphs)) {
    const GraphParams graph =
        GraphParams::of({name, stock.resources().text(stock.path(kGraphs, name), 1)});
    py::list parameters;
    for (const auto& [param, preset, comment] : graph.params) {
      const std::string help =
          preset.empty() ? comment : fmt::format("{} (by default {})", comment, preset);
      parameters.append(py::dict("name"_a = param, "annotation"_a = "Any", "required"_a = false,
                                 "help"_a = trimmed(help)));
    }
    graphs.append(py::dict("name"_a = name, "about"_a = graph.about, "parameters"_a = parameters));
  }
  return graphs;
}

}  // namespace

void bind_reference(py::module_& module) {
  module.def("node_types", node_types);
  module.def("stock_graphs", stock_graphs);
}

}  // namespace earfield::python
