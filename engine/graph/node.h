#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/graph/setup.h"
#include "engine/graph/tick.h"

namespace earfield {

class Node {
 public:
  virtual ~Node() = default;

  /// Called once, off the audio thread. May allocate, read files and throw UserError.
  virtual void prepare(Setup& setup) = 0;

  /// Called for each tick in which one of its ports has a frame, in order, but not always on the
  /// same thread. Never allocates, locks, logs or does I/O.
  virtual void process(const Tick& tick) noexcept = 0;
};

struct Port {
  std::string name;
  /// Empty for any domain.
  std::vector<Domain> domains;
  std::string help;
  /// Takes a list of connections. Only a node's last input may.
  bool many = false;
};

struct NodeType {
  /// Where sound enters or leaves a graph. In a subgraph, these nodes are its ports.
  enum class Boundary { none, input, output };

  std::string name;
  std::string summary;
  std::vector<Port> inputs;
  std::vector<Port> outputs;
  Parameters parameters;
  std::unique_ptr<Node> (*make)();
  Boundary boundary = Boundary::none;
};

template <class T>
std::unique_ptr<Node> make_node() {
  return std::make_unique<T>();
}

}  // namespace earfield
