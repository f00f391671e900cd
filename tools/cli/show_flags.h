#pragma once

#include "engine/host/show/show.h"
#include "tools/cli/verb.h"

namespace earfield {

/// The flags of `earfield live` for running a show.
struct ShowFlags {
  std::vector<Option> options();
  /// `graph` is as on the command line.
  ShowOptions parsed(const std::string& graph) const;

  std::string cues;
  Names offers;
  Names midi;
  std::string surface;
  std::string takes = "all";
};

}  // namespace earfield
