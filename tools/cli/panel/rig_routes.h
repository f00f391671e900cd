#pragma once

#include "tools/cli/rig_monitor.h"
#include "tools/server/web_server.h"

namespace earfield {

/// The panel's routes. Unless the graph is `editable`, those that would change it refuse.
std::vector<WebServer::Route> rig_routes(Show& show, const RigMonitor& monitor, bool editable);

}  // namespace earfield
