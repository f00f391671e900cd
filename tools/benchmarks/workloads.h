#pragma once

#include "engine/run/render.h"
#include "tools/benchmarks/ratios.h"

namespace earfield {

/// The stock in the source tree, and the standard nodes.
const Catalogue& catalogue();

/// Compiles and renders a stock graph, in memory, on a stock scene's microphones.
struct Job {
  std::string graph;
  Names settings;
  std::string scene;
  Names scene_settings;
  int threads = 1;
};
Workload rendering(const Job& job);

}  // namespace earfield
