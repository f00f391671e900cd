#include "nodes/registry.h"

namespace earfield {

#define NODE(name) NodeType name##_type();
#include "nodes/node_types.inc"
#undef NODE

const Registry& standard_nodes() {
  static const Registry registry = [] {
    Registry all;
#define NODE(name) all.add(name##_type());
#include "nodes/node_types.inc"
#undef NODE
    return all;
  }();
  return registry;
}

}  // namespace earfield
