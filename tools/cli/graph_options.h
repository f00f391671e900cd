#pragma once

#include "earfield/engine.h"
#include "engine/graph/plan.h"
#include "tools/cli/verb.h"

namespace earfield {

/// The folder share/NAME that goes with the program, built or installed.
std::filesystem::path shared_folder(const std::string& name);

/// The standard nodes, and the stock that lies beside the program.
const Engine& engine();
inline const Catalogue& catalogue() { return engine().catalogue(); }

/// GRAPH and --set, for every verb that takes a graph.
struct GraphOptions {
  std::string name;
  Names assignments;

  /// These two options, followed by `others`.
  std::vector<Option> with(const std::vector<Option>& others);
  Graph load() const;
};

/// The input that `check` and `draw` assume.
struct AssumedInput {
  std::string file;
  int rate = 48000;
  int channels = PlanRequest::kAnyChannels;

  std::vector<Option> options();
  PlanRequest request() const;
};

/// `compile`, with the warnings printed.
Plan compile_and_warn(const Graph& graph, const PlanRequest& request);

}  // namespace earfield
