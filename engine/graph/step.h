#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "engine/graph/edge.h"
#include "engine/graph/node.h"

namespace earfield {

/// A prepared node, with the edges that it reads and those that it owns and writes.
class Step {
 public:
  /// Prepares the node. `inputs` all have one latency, and `feed` is as in Setup.
  Step(std::string name, const NodeType& type, Arguments arguments, Edges inputs,
       const std::string& feed, const Environment& environment);

  const std::string& name() const { return name_; }
  const NodeType& type() const { return type_; }
  const Arguments& arguments() const { return arguments_; }
  const Edges& inputs() const { return inputs_; }
  const Edges& outputs() const { return outputs_; }
  const Names& warnings() const { return warnings_; }

  /// Processes one tick. The steps that feed it must have done so.
  void run(std::int64_t tick, const Controls& controls, Workers& workers) noexcept;

 private:
  std::string name_;
  const NodeType& type_;
  Arguments arguments_;
  std::vector<std::atomic<double>> live_values_;
  std::unique_ptr<Node> node_;
  Edges inputs_;
  Edges outputs_;
  Names warnings_;
  std::vector<ConstRows> in_;
  std::vector<Rows> out_;
};

}  // namespace earfield
