#pragma once

#include <deque>

#include "engine/graph/node.h"

namespace earfield {

/// The node types that graphs may name. It must outlive the graphs and plans made with it.
class Registry {
 public:
  /// Gives the type the parameter `bypass` as well.
  void add(NodeType type);
  const NodeType* find(std::string_view name) const;
  const std::deque<NodeType>& types() const { return types_; }

  /// "put 'istft' between them", if some types turn `from` into `to`; otherwise empty.
  std::string advise_conversion(Domain from, const std::vector<Domain>& to) const;

 private:
  std::deque<NodeType> types_;
};

}  // namespace earfield
