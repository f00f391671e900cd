#pragma once

#include <optional>
#include <string>
#include <vector>

namespace earfield {

bool is_loopback(const std::string& address);
bool is_ip_address(const std::string& text);
/// This machine's, in lower case.
std::string host_name();
std::string random_token();

/// Decides who may use a server. A page on another site can make a browser send requests here, by
/// name or by rebinding its own name to this address; both show in the Origin or the Host.
class Gate {
 public:
  struct Request {
    std::string host;
    std::string origin;
    std::string authorization;
    /// The page's own files are no secret, and a link cannot carry a token to them.
    bool needs_token = true;
  };
  struct Refusal {
    int status;
    std::string cause;
  };

  /// Off loopback, an empty `token` is replaced by a random one.
  /// `scheme` is what a page of the server has before its host: "http://" or "https://". `names`
  /// are further host names, or patterns such as "*.example.org", that its certificate is for.
  Gate(const std::string& address, std::string token, std::string scheme = "http://",
       std::vector<std::string> names = {});

  /// Empty if none is needed.
  const std::string& token() const { return token_; }
  std::optional<Refusal> check(const Request& request) const;

 private:
  bool is_own(const std::string& host) const;

  bool loopback_;
  std::string token_;
  std::string scheme_;
  std::vector<std::string> names_;
};

}  // namespace earfield
