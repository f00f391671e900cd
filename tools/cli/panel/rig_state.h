#pragma once

#include "tools/cli/rig_monitor.h"

namespace earfield {

/// All that the panel shows, as JSON; docs/panel.md describes it. For the thread that controls the
/// rig.
std::string rig_state(Show& show, const RigMonitor& monitor, bool editable);

}  // namespace earfield
