#pragma once

#include <filesystem>
#include <vector>

#include "engine/graph/plan.h"

namespace earfield {

using Paths = std::vector<std::filesystem::path>;

/// The graph files, and every file that a node's arguments name.
Paths files_behind(const Graph& graph, const Plan& plan);

/// Refuses an output that is one of the inputs, or another of the outputs.
void refuse_overwriting(const Paths& outputs, const Paths& inputs);

}  // namespace earfield
