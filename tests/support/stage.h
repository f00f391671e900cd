#pragma once

#include "engine/host/live/live_graph.h"
#include "engine/host/live/remote_control.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"

namespace earfield::test {

/// A live graph with no device: the test is its audio thread.
struct Stage {
  static constexpr double kCeiling = 0.891;

  struct Options {
    int channels = 1;
    int threads = 1;
    PlayerOptions player{.period = 128};
    TrackingOptions remote;
  };

  Stage(const std::string& nodes, const Options& options)
      : period(options.player.period),
        path(save(nodes)),
        graph({.name = path}, catalogue(), {.channels = options.channels, .lanes = options.threads},
              {period, kCeiling, options.player.smoothing_seconds}, ignore_warning),
        remote({.listeners = {options.remote}}, graph.desk(),
               [this](const std::string& message) { warnings += message + "\n"; }) {}

  /// `nodes` lead from `in` to `last`.
  std::string save(const std::string& nodes) const {
    return scratch.write("rig.yaml", text_through(nodes));
  }

  /// Calls `between` with the next frame's number before each period.
  RowBuffer play(const RowBuffer& input, const std::function<void(int)>& between = {}) {
    return test::play(graph.processor(), input, period, between);
  }

  Scratch scratch;
  int period;
  std::string path;
  std::string warnings;
  LiveGraph graph;
  RemoteControl remote;
};

}  // namespace earfield::test
