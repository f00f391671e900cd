#pragma once

#include <string>

#include "engine/host/render.h"
#include "tools/lab/simulation/simulate.h"

namespace earfield::test {

const Catalogue& catalogue();

/// A whole graph file's text, which messages call rig.yaml.
Graph graph_of(const std::string& text, const Names& assignments = {});
/// A graph from `in` through `nodes`, which are entries of a YAML map, to the one named `last`.
std::string text_through(const std::string& nodes);
Graph through(const std::string& nodes, const Names& assignments = {});
Graph stock_graph(const std::string& name, const Names& assignments = {});
/// From `array` through a 'field-pan', which is called `pan`.
Graph panning_graph(const Names& assignments);

RowBuffer run(const Graph& graph, const RowBuffer& input, double rate = 48000,
              const PoseLog& poses = {});
/// In whole blocks. Calls `between` with the next frame's number before each.
RowBuffer play(Processor& processor, const RowBuffer& input, int block,
               const std::function<void(int)>& between = {});
/// Why a graph cannot run on so many channels.
std::string refusal_of(const std::string& nodes, int channels = 2);

/// `text` is a scene file's, less its version.
Scene scene_of(const std::string& text, const Names& assignments = {});
Scene stock_scene(const std::string& name, const Names& assignments = {});
/// Up to three voices at 16 kHz, each with its entry of `places`, such as "direction: 20".
Scene talkers(const std::string& array, const Names& places, const Names& more = {});

PoseLog still(YawPitchRoll angles, std::optional<Vec3> position = {});

}  // namespace earfield::test
