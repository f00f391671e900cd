#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/graph/setup.h"
#include "engine/graph/tick.h"

namespace earfield {

/// What every node must report. Neither has a default, so that neither can be forgotten.
struct Timing {
  struct Samples {
    constexpr Samples(int samples) : count(samples) {}
    int count;
  };

  /// The delay that the node adds, which the engine makes up for.
  Samples latency;
  /// How much further into the past its output depends on its input. A node that replaces another
  /// runs unheard for both.
  Samples warm_up;
};

/// Of a node whose output depends on the present frame alone.
inline constexpr Timing kInstant{.latency = 0, .warm_up = 0};

/// A node.
class TimedNode {
 public:
  virtual ~TimedNode() = default;

  /// Called once, off the audio thread. May allocate, read resources and throw UserError.
  virtual Timing prepare(Setup& setup) = 0;

  /// Called for each tick in which one of its ports has a frame, or as Setup::every_tick asks;
  /// in order, but not always on the same thread.
  /// Never allocates, locks, logs or does I/O.
  virtual void process(const Tick& tick) noexcept = 0;

  /// For a warm-up that cannot be known beforehand: a swap also waits for this. The audio thread.
  virtual bool warm() const noexcept { return true; }
};

/// A node that reports its timing in Setup::latency and Setup::memory. One that sets neither draws
/// a warning, since it may have forgotten: prefer TimedNode.
class Node {
 public:
  virtual ~Node() = default;
  virtual void prepare(Setup& setup) = 0;
  virtual void process(const Tick& tick) noexcept = 0;
};

using NodeFactory = std::function<std::unique_ptr<TimedNode>()>;

struct Port {
  std::string name;
  /// Empty for any domain.
  std::vector<Domain> domains;
  std::string help;
  /// Takes a list of connections. Only a node's last input may.
  bool many = false;
  /// Such a list may be empty, or left out.
  bool optional = false;
};

struct NodeType {
  /// Where sound enters or leaves a graph. In a subgraph, these nodes are its ports.
  enum class Boundary { none, input, output };

  std::string name;
  std::string summary;
  std::vector<Port> inputs;
  std::vector<Port> outputs;
  Parameters parameters;
  /// Makes a Node. A type has this or `factory`.
  std::unique_ptr<Node> (*make)() = nullptr;
  Boundary boundary = Boundary::none;
  /// May carry state of its own, and is called once or more for each node in a graph.
  NodeFactory factory;
  /// Whether it reads the pose. Each listener then has one of its own.
  bool follows_head = false;
  /// What else the field calls it, for searches.
  Names terms;
  /// In place of `factory`, for a type whose further parameters follow from a node's arguments.
  /// It is given those that this type declares, and the node's first input. It returns the type
  /// that makes the node, which must outlive all plans.
  const NodeType& (*specialise)(const NodeType& general, const Arguments& args, const Stream& in,
                                const Environment& environment) = nullptr;
  /// Changes with whatever its sound depends on besides its arguments and Earfield's own code, such
  /// as a model's weights. A study keeps a result only while this stays the same.
  std::string revision;
};

/// Makes each T from copies of `state`.
template <class T, class... State>
NodeFactory factory_of(State... state) {
  return [... held = std::move(state)] { return std::make_unique<T>(held...); };
}

template <class T>
std::unique_ptr<Node> make_node() {
  return std::make_unique<T>();
}

}  // namespace earfield
