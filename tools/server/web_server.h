#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <thread>
#include <vector>

#include "tools/pages/pages.h"
#include "tools/server/certificate.h"
#include "tools/server/gate.h"
#include "tools/server/packet_hub.h"

namespace httplib {
class Server;
}

namespace earfield {

/// Serves a site to browsers, on threads of its own. Paths under /api/ need the token.
class WebServer {
 public:
  struct Options {
    std::string address = "127.0.0.1";
    /// 0 for any that is free.
    int port = 0;
    std::string token;
    bool operator==(const Options&) const = default;
  };

  struct Route {
    enum class Method { get, post };
    Method method;
    std::string path;
    std::string media_type;
    /// From a request's body to the answer's, on any thread. A UserError becomes status 400.
    std::function<std::string(const std::string&)> answer;
  };

  struct Site {
    /// "panel", "audience" or "test", as in the flags.
    std::string name;
    /// "index.html" is also the root.
    WebFiles files;
    std::vector<Route> routes;
    /// What /api/sound streams, if anything. It must outlive the server.
    PacketHub* sound = nullptr;
    int most_body_bytes = 4096;
  };

  /// With a certificate it speaks HTTPS. Throws UserError if it cannot listen.
  WebServer(const Options& options, const std::optional<Certificate>& certificate, Site site);
  ~WebServer();
  WebServer(const WebServer&) = delete;
  WebServer& operator=(const WebServer&) = delete;

  /// What to open, with the token if there is one.
  const std::string& url() const { return url_; }

 private:
  Site site_;
  Gate gate_;
  std::string url_;
  std::unique_ptr<httplib::Server> http_;
  std::atomic<bool> ended_ = false;
  std::thread thread_;
};

}  // namespace earfield
