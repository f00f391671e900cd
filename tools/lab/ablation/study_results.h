#pragma once

#include "tools/lab/ablation/summary.h"

namespace earfield {

/// report.html, with the answers of any listening test in the folder.
void write_report(const Study& study, const std::vector<SceneSummary>& scenes,
                  const std::filesystem::path& folder);

/// What went wrong with each variant that failed. Warns of those that have no score.
Names failures_in(const std::vector<SceneSummary>& scenes, const Warn& warn);

}  // namespace earfield
