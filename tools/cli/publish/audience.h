#pragma once

#include "engine/host/live/rig.h"
#include "tools/cli/publish/transport_options.h"
#include "tools/server/web_server.h"

namespace earfield {

/// Serves the listener's page from a rig. The audio thread only copies its input; a thread of this
/// object analyses and codes that, once for all listeners. Nothing that they send reaches the rig.
class Audience {
 public:
  /// The rig feeds its input. Throws UserError.
  Audience(Rig& rig, TransportOptions transport, const WebServer::Options& options,
           const std::optional<Certificate>& certificate, Warn warn);

  const std::string& url() const { return server_->url(); }
  int listeners() const { return sound_.readers(); }
  /// Whether they hear an older graph than the rig plays.
  bool outdated() const { return outdated_; }
  /// Seconds from the rig's input to a packet's leaving.
  double delay() const;

  // The rig's controlling thread.

  /// Takes over the rig's live values, its mute and its objects' places.
  void follow_controls();
  /// Takes over the rig's graph. If a browser cannot render that, it warns, and the old one plays
  /// on.
  void follow_graph();

 private:
  struct Programme {
    TransportFormat format;
    TransportPacker packer;
  };

  void load_graph();
  void relay(const std::stop_token& stop);
  std::vector<WebServer::Route> routes();

  Rig& rig_;
  TransportOptions transport_;
  Warn warn_;
  PacketHub sound_;
  /// The relay holds it while it works. Only the controlling thread replaces these two.
  mutable std::mutex mutex_;
  std::unique_ptr<Processor> analysis_;
  std::unique_ptr<Programme> programme_;
  /// field.json and hrirs.bin, under a lock of their own so that no request waits for the relay.
  std::mutex files_mutex_;
  std::string field_;
  std::string hrirs_;
  std::atomic<bool> outdated_ = false;
  bool warned_of_loss_ = false;
  std::optional<WebServer> server_;
  std::jthread relay_;
};

}  // namespace earfield
