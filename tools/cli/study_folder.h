#pragma once

#include "tools/lab/ablation/summary.h"

namespace earfield {

// What `ablate` and `listen` do with a study and its folder.

/// With a progress bar and warnings, until it is done or interrupted.
std::vector<Outcome> run_with_progress(const Study& study, RunnerOptions options);

/// report.html, with the answers of any listening test in the folder.
void write_report(const Study& study, const std::vector<SceneSummary>& scenes,
                  const std::filesystem::path& folder);

/// Prints what went wrong, and throws UserError if any variant failed.
void report_failures(const std::vector<SceneSummary>& scenes);

}  // namespace earfield
