#pragma once

#include "tools/lab/ablation/summary.h"

namespace earfield {

/// The CSS and the JavaScript that a report holds, and any HTML to go after its scenes.
struct ReportAssets {
  std::string_view style;
  std::string_view script;
  std::string further;
};

/// One page that needs no other file: tables, plots, and players for the clips under `folder`.
std::string report_html(const Study& study, const std::vector<SceneSummary>& scenes,
                        const std::filesystem::path& folder, const ReportAssets& assets);

}  // namespace earfield
