#pragma once

#include "engine/graph/graph.h"

namespace earfield {

/// Reads a node's `in`: a name, a list of names in the order of `ports`, or a map from ports to
/// names. Every port gets a connection. Their sources get `prefix`, and are not yet looked up.
std::vector<Connection> read_connections(const Value& in, const std::vector<Port>& ports,
                                         const std::string& node, const std::string& prefix);

/// Looks up the source of every connection, and puts each node after those that feed it.
void wire(Graph& graph);

}  // namespace earfield
