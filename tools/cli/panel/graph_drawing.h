#pragma once

#include "tools/cli/panel/graph_state.h"

namespace earfield {

/// The nodes' names and wires, as they were when it was made.
class GraphDrawing {
 public:
  explicit GraphDrawing(const Plan& plan);

  /// Has Graphviz's `dot` lay them out, and gives the JSON that docs/panel.md describes. Throws
  /// UserError if that is not installed.
  std::string json() const;

 private:
  Names names_;
  std::string dot_;
};

}  // namespace earfield
