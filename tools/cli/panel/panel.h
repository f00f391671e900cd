#pragma once

#include "tools/cli/rig_monitor.h"
#include "tools/server/web_server.h"

namespace earfield {

/// The control panel of a rig: its pages, its routes, and its output for a browser to play.
class Panel {
 public:
  /// The rig feeds its output. Throws UserError if it cannot listen.
  Panel(Show& show, const RigMonitor& monitor, bool editable, const WebServer::Options& options,
        const std::optional<Certificate>& certificate);

  const std::string& url() const { return server_.url(); }

 private:
  PacketHub sound_;
  WebServer server_;
  std::jthread relay_;
};

}  // namespace earfield
