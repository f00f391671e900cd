#pragma once

#include "engine/host/render.h"

namespace earfield {

/// Notes the directions of one output's channels while it is rendered, 20 times a second.
class PathRecorder {
 public:
  /// `output` counts among the plan's outputs and taps.
  PathRecorder(const Plan& plan, std::size_t output);

  /// Makes that output's sink tell this of its frames. This must then stay where it is.
  void watch(std::vector<SoundSink>& sinks);
  /// A talker's starts when it is found, and so may be empty.
  const std::vector<Path>& paths() const { return paths_; }

 private:
  void note(int frames);

  Environment environment_;
  std::size_t output_;
  std::shared_ptr<const Edge> edge_;
  std::vector<Path> paths_;
  std::int64_t frames_ = 0;
  std::int64_t keys_ = 0;
};

}  // namespace earfield
