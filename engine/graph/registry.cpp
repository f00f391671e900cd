#include "engine/graph/registry.h"

#include <algorithm>

#include "engine/graph/bypass.h"

namespace earfield {

void Registry::add(NodeType type) {
  if (find(type.name) != nullptr) throw std::logic_error("two node types are named " + type.name);
  if (type.boundary == NodeType::Boundary::none) type.parameters.push_back(Bypass::parameter());
  types_.push_back(std::move(type));
}

const NodeType* Registry::find(std::string_view name) const {
  const auto found = std::ranges::find(types_, name, &NodeType::name);
  return found == types_.end() ? nullptr : &*found;
}

std::string Registry::advise_conversion(Domain from, const std::vector<Domain>& to) const {
  for (const NodeType& type : types_) {
    if (type.inputs.size() != 1 || type.inputs[0].domains != std::vector{from}) continue;
    const std::vector<Domain>& gives = type.outputs[0].domains;
    if (gives.size() == 1 && std::ranges::count(to, gives[0]) > 0) {
      return fmt::format("put a node of type '{}' between them", type.name);
    }
  }
  return "";
}

}  // namespace earfield
