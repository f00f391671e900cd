#pragma once

#include "engine/graph/graph.h"
#include "tools/lab/ablation/study.h"
#include "tools/lab/metrics/metrics.h"

namespace earfield {

struct Outcome {
  const Run* run = nullptr;
  std::vector<Score> scores;
  /// Empty unless it failed.
  std::string error;
  bool reused = false;
};

struct RunnerOptions {
  std::filesystem::path folder;
  /// Folders of other runners, from which finished runs are copied.
  std::vector<std::filesystem::path> merged;
  /// Takes every `shards`th run, from run `shard`.
  int shard = 0;
  int shards = 1;
  int jobs = 1;
  Warn warn;
  /// Is told the fraction done, from one thread at a time. May throw to end the study.
  std::function<void(double)> progress;
  /// Is called often within each run, from any thread. May throw, if `progress` then throws too.
  std::function<void()> heed = [] {};
};

/// Does every run that has no current result in the folder. One that fails costs only itself.
std::vector<Outcome> run_study(const Study& study, const Catalogue& catalogue,
                               const RunnerOptions& options);

}  // namespace earfield
