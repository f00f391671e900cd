#pragma once

#include "engine/host/render.h"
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

/// Runs a stock graph that is already compiled over kStreamSeconds of noise at 48 kHz.
struct Streaming {
  std::string graph;
  Names settings;
  int threads = 1;
  /// Under 180.
  double degrees_per_second = 0;
  /// Whether the head also pitches and rolls, by up to 30 degrees, in a way that never repeats.
  bool nods = false;
};
constexpr int kStreamTicks = 768;
constexpr double kStreamSeconds = kStreamTicks * 128 / 48000.0;
Workload streaming(const Streaming& job);

/// A folder for the benchmarks' files, which is removed at the end.
const std::filesystem::path& scratch_folder();
/// The setting for an array of so many microphones, on a sphere of 10 cm radius.
std::string array_of(int microphones);
/// The setting for so many sources round the horizon.
std::string directions_of(int sources);

}  // namespace earfield
