#pragma once

#include "engine/graph/graph.h"
#include "tools/lab/ablation/material.h"
#include "tools/lab/metrics/metrics.h"

namespace earfield {

/// Changes whenever a run's sound or scores could: with its graph, its scene, any file that they
/// name, the metrics or the program.
std::string fingerprint_of(const Run& run, const Names& metrics, const Catalogue& catalogue);

/// Renders a run and scores it. `folder` gets its sound and all that is needed to render it again,
/// and with `clips` short copies to listen to. Throws UserError.
std::vector<Score> try_out(const Run& run, const Material& material, const Names& metrics,
                           const Catalogue& catalogue, const std::filesystem::path& folder,
                           bool clips, const Warn& warn, const std::function<void()>& heed);

constexpr const char* kOutputClip = "output.ogg";
constexpr const char* kTruthClip = "truth.ogg";
constexpr const char* kLosslessOutputClip = "output-clip.wav";
constexpr const char* kLosslessTruthClip = "truth-clip.wav";

}  // namespace earfield
