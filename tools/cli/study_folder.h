#pragma once

#include "tools/lab/ablation/study_results.h"

namespace earfield {

// What `ablate` and `listen` do with a study and its folder.

/// With a progress bar and warnings, until it is done or interrupted.
std::vector<Outcome> run_with_progress(const Study& study, RunnerOptions options);

/// Prints what went wrong, and throws UserError if any variant failed.
void report_failures(const std::vector<SceneSummary>& scenes);

}  // namespace earfield
