#pragma once

#include "tools/ablation/summary.h"

namespace earfield {

/// One page that needs no other file: tables, plots, and players for the clips under `folder`.
std::string report_html(const Study& study, const std::vector<SceneSummary>& scenes,
                        const std::filesystem::path& folder);

}  // namespace earfield
