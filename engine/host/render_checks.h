#pragma once

#include "engine/graph/processor.h"

namespace earfield {

// Once a sound of so many `seconds` is rendered, these warn of what its user can hardly have meant.

/// Of a log whose times miss the sound's.
void check_pose_times(const std::string& name, const PoseLog& log, double seconds,
                      std::string_view remedy, const Warn& warn);

/// Of samples that were not finite, and of paths whose times miss the sound's.
void check_rendered_input(const Processor& processor, const std::string& name, double seconds,
                          const Warn& warn);

}  // namespace earfield
