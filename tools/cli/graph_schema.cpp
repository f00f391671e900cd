#include "tools/cli/graph_schema.h"

#include <nlohmann/json.hpp>

#include "engine/graph/yaml.h"

namespace earfield {

namespace {

using Json = nlohmann::ordered_json;

Json of_types(const Names& types) { return {{"type", types}}; }

/// Any text passes too, with these offered.
Json suggesting(const Names& names) {
  return {{"anyOf", {{{"enum", names}}, of_types({"string"})}}};
}

/// What a value may be, were it not a `$param`.
Json value_schema(const Parameter& parameter, const Stock& stock) {
  switch (parameter.form) {
    case Form::number:
    case Form::integer: {
      Json number = of_types({parameter.form == Form::integer ? "integer" : "number"});
      if (std::isfinite(parameter.least)) number["minimum"] = parameter.least;
      if (std::isfinite(parameter.most)) number["maximum"] = parameter.most;
      if (parameter.measure == Measure::none) return number;
      return {{"anyOf", {number, {{"type", "string"}, {"pattern", "^[-+.0-9]"}}}}};
    }
    case Form::flag:
      return of_types({"boolean"});
    case Form::choice:
      return {{"enum", parameter.choices}};
    case Form::text:
    case Form::file:
      if (parameter.shelf == &kArrays)
        return {{"anyOf",
                 Json::array({suggesting(stock.names(kArrays)), of_types({"array", "object"})})}};
      return parameter.shelf == nullptr ? of_types({"string"})
                                        : suggesting(stock.names(*parameter.shelf));
    case Form::section:
      return of_types({"array", "object"});
    default:
      return of_types({"array", "number", "string"});
  }
}

Json type_schema(const NodeType& type, const Stock& stock) {
  Json properties{{"type", {{"description", type.summary}}},
                  {"in", Json::object()},
                  {"listener", Json::object()}};
  for (const Parameter& parameter : type.parameters) {
    const std::string preset = parameter.preset.empty() ? "" : "; by default " + parameter.preset;
    properties[parameter.name] = {
        {"description", fmt::format("{} ({}{})", parameter.help, parameter.accepts(), preset)},
        {"anyOf", {value_schema(parameter, stock), {{"$ref", "#/definitions/deferred"}}}}};
  }
  return {
      {"if", {{"properties", {{"type", {{"const", type.name}}}}}, {"required", Names{"type"}}}},
      {"then", {{"properties", properties}, {"additionalProperties", type.specialise != nullptr}}}};
}

}  // namespace

std::string graph_schema(const Registry& registry, const Stock& stock) {
  const Json deferred{{"$ref", "#/definitions/deferred"}};
  Json node{{"type", "object"},
            {"properties",
             {{"type", {{"anyOf", {{{"enum", names_of(registry.types())}}, deferred}}}},
              {"graph", suggesting(stock.names(kGraphs))},
              {"listener", of_types({"string", "null"})},
              {"in", of_types({"string", "array", "object"})}}},
            {"oneOf", {{{"required", Names{"type"}}}, {{"required", Names{"graph"}}}}}};
  for (const NodeType& type : registry.types()) node["allOf"].push_back(type_schema(type, stock));
  const Json schema{{"$schema", "http://json-schema.org/draft-07/schema#"},
                    {"title", "Earfield graph"},
                    {"type", "object"},
                    {"required", Names{"earfield", "nodes"}},
                    {"additionalProperties", false},
                    {"properties",
                     {{"earfield", {{"const", kFormatVersion}}},
                      {"about", of_types({"string"})},
                      {"params", of_types({"object", "null"})},
                      {"listeners", of_types({"array", "object", "string", "null"})},
                      {"tick", of_types({"integer", "string"})},
                      {"speed_of_sound", of_types({"number", "string"})},
                      {"nodes", {{"type", "object"}, {"additionalProperties", node}}}}},
                    {"definitions",
                     {{"deferred",
                       {{"description", "A param, or unset."},
                        {"type", Names{"string", "null"}},
                        {"pattern", "^\\$"}}}}}};
  return schema.dump(1) + "\n";
}

}  // namespace earfield
