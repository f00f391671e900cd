#pragma once

#include "tools/server/web_server.h"

namespace earfield {

class Instance;

/// The page on which an instance's graph, array and HRTF set are chosen. It lists folders, so it
/// is on loopback and behind a random token. The instance must outlive it. Throws UserError.
std::unique_ptr<WebServer> serve_panel(Instance& instance);

/// In the desktop's browser, which outlives the host. Throws if that cannot be asked for.
void open_in_browser(const std::string& url);

}  // namespace earfield
