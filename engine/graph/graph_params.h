#pragma once

#include "engine/graph/processor.h"

namespace earfield {

/// What a graph file tells its user.
struct GraphParams {
  struct Param {
    std::string name;
    /// The default, as --set would take it; empty if it is unset.
    std::string preset;
    /// What follows a `#` on its line.
    std::string comment;
  };

  /// Of a source that has `text`. Throws UserError.
  static GraphParams of(const YamlSource& graph);

  std::string about;
  std::vector<Param> params;
};

}  // namespace earfield
