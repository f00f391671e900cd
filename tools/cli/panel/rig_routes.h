#pragma once

#include <mutex>

#include "engine/host/live/rig.h"
#include "tools/server/web_server.h"

namespace earfield {

/// The panel's routes. Each holds `control` while it acts, as every other controller of the rig
/// must; the audio thread never takes it. `state` gives the JSON of /api/state.
std::vector<WebServer::Route> rig_routes(Rig& rig, std::mutex& control,
                                         const std::function<std::string()>& state,
                                         const Warn& warn);

}  // namespace earfield
