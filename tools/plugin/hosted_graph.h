#pragma once

#include <bitset>

#include "tools/plugin/graph_control.h"
#include "tools/plugin/plugin_core.h"
#include "tools/plugin/session.h"

namespace earfield {

/// A session's graph, fitted to a plug-in's inputs, its two outputs and its controls.
class HostedGraph {
 public:
  /// The most frames in one call of `process`.
  static constexpr int kMostFrames = 256;

  /// Throws UserError.
  HostedGraph(const Session& session, const Catalogue& catalogue, int inputs, double rate);

  /// Before it plays, when it follows another graph: gives the controls that have no parameter the
  /// next free ones, unless they are `in_use`, and so may have automation that means something
  /// else.
  void refill_controls(std::bitset<kGraphControls> in_use);

  /// The audio thread. `in` has a row for each of the plug-in's inputs, and `out` has two. The
  /// head's position counts from the seat.
  void process(ConstRows in, Rows out, Pose head, const HostControls& controls) noexcept;

  // Any other thread.

  const Processor& processor() const { return *processor_; }
  Names warnings() const;
  /// What was done to make it fit.
  const Names& notes() const { return notes_; }
  /// As Session::controls, and never empty unless the graph has no live parameter.
  const Names& control_names() const { return control_names_; }
  const std::optional<GraphControl>& control(int index) const { return controls_[index]; }

 private:
  /// With the most inputs that it takes, since a device's microphones may not be its first
  /// channels.
  void load_fewer(const Graph& graph, int least);
  /// For an output of more than two channels: sources, beams or Ambisonics.
  void render_for_headphones(const YamlSource& source, const Graph& graph);
  void join_controls(const Names& names);

  std::optional<Processor> processor_;
  PlanRequest request_;
  Vec3 seat_;
  Floats output_;
  Names warnings_;
  Names control_warnings_;
  Names notes_;
  Names control_names_;
  std::array<std::optional<GraphControl>, kGraphControls> controls_;
  std::array<float, kGraphControls> positions_{};
};

}  // namespace earfield
