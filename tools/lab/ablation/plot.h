#pragma once

#include "tools/lab/ablation/summary.h"

namespace earfield {

/// Text that stays text in HTML and SVG, in an element or in a quoted attribute.
std::string escaped(std::string_view text);

/// One score in one scene, as SVG: a line for each variant, with its mean, a dot for each seed,
/// and any published figure.
std::string dot_plot(const SceneSummary& scene, const std::string& column);

/// Means with their confidence intervals, on a scale from 0 to 100.
std::string interval_plot(const std::string& title,
                          const std::vector<std::pair<std::string, Interval>>& rows);

}  // namespace earfield
