#pragma once

#include "tools/cli/publish/transport_options.h"
#include "tools/server/web_server.h"

namespace earfield {

/// --NAME-port, --NAME-listen and --NAME-token.
std::vector<Option> server_options(const std::string& name, WebServer::Options& server);

/// What `live` serves to browsers.
class BrowserFlags {
 public:
  std::vector<Option> options();

  // Any flag of a server turns it on.

  bool has_panel() const { return panel_wanted_ || editable || panel != kPanel; }
  bool has_audience() const;

  /// Makes a certificate if one is needed and none is given. Throws UserError.
  void settle();

  WebServer::Options panel = kPanel;
  bool editable = false;
  WebServer::Options audience = kAudience;
  TransportOptions transport;
  std::optional<Certificate> panel_certificate;
  std::optional<Certificate> audience_certificate;

 private:
  static inline const WebServer::Options kPanel{.port = 8740};
  static inline const WebServer::Options kAudience{.port = 8741};

  bool panel_wanted_ = false;
  bool audience_wanted_ = false;
  bool https_ = false;
  std::string chain_;
  std::string key_;
};

}  // namespace earfield
