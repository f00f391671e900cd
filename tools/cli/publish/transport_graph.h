#pragma once

#include "engine/graph/graph.h"

namespace earfield {

/// A graph that is cut where it turns to the head. All before that is the analysis, which is done
/// once. Its output, the transport, goes to each browser, which does the rest.
struct TransportGraph {
  Graph analysis;
  /// The node whose work the browser takes over, for its HRTF set and its seat.
  GraphNode renderer;
  /// Whether the transport is virtual loudspeakers, between which sounds are panned.
  bool panned = false;

  /// For the first output. With an `ambix_order` above 0 the transport is AmbiX. Throws UserError
  /// if the graph does something to the ears that a browser cannot.
  static TransportGraph cut(const Graph& graph, int ambix_order);
};

}  // namespace earfield
