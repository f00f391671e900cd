#pragma once

#include "tools/cli/output_guard.h"

namespace earfield {

/// A plan that is only to be looked at. It has no learning pass, unless that has to find the
/// microphones.
Plan trial_plan(const Graph& graph, const PlanRequest& request);

/// Chooses the outputs and taps that `render` writes, from its -o and --tap, and returns a path for
/// each of Plan::outputs. Several outputs that share one file are joined by a `select`, and an
/// `istft` is added after each tap that has spectra.
Paths route_outputs(const Names& outputs, const Names& taps, Graph& graph, PlanRequest& request);

}  // namespace earfield
