#include "engine/graph/registry.h"

#include <algorithm>

#include "engine/graph/bypass.h"

namespace earfield {
namespace {

/// Runs a Node as a TimedNode.
class Timed final : public TimedNode {
 public:
  Timed(std::unique_ptr<Node> node, std::string type)
      : node_(std::move(node)), type_(std::move(type)) {}

  Timing prepare(Setup& setup) override {
    node_->prepare(setup);
    if (setup.latency == 0 && setup.memory == 0) {
      setup.warn(setup.args.locate("", fmt::format("type '{}' reports no latency or warm-up, so "
                                                   "both are taken as 0; make it a TimedNode",
                                                   type_)));
    }
    return {.latency = setup.latency, .warm_up = setup.memory};
  }

  void process(const Tick& tick) noexcept override { node_->process(tick); }

 private:
  std::unique_ptr<Node> node_;
  std::string type_;
};

}  // namespace

void Registry::add(NodeType type) {
  if (type.inputs.empty() || type.outputs.empty())
    throw std::logic_error("node type " + type.name +
                           " needs an input and an output; a meter can pass its sound on");
  if (type.specialise == nullptr && (type.make != nullptr) == static_cast<bool>(type.factory))
    throw std::logic_error("node type " + type.name + " needs either 'factory' or 'make'");
  if (type.make != nullptr) {
    type.factory = [make = type.make, name = type.name] {
      std::unique_ptr<Node> node = make();
      return node ? std::make_unique<Timed>(std::move(node), name) : nullptr;
    };
    type.follows_head = true;  // any Node may
  }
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
