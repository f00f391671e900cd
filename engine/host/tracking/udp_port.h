#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <sys/socket.h>

namespace earfield {

/// A bound UDP socket that never blocks.
class UdpPort {
 public:
  /// `address` is numeric, IPv4 or IPv6. Port 0 takes any free one. Throws UserError.
  UdpPort(const std::string& address, int port);
  ~UdpPort();
  UdpPort(const UdpPort&) = delete;
  UdpPort& operator=(const UdpPort&) = delete;

  /// As the system reports them.
  const std::string& address() const { return address_; }
  int port() const { return port_; }

  /// The next packet, valid until the next call, if one is waiting.
  std::optional<std::span<const std::byte>> receive();

  /// Sends to the host that the last packet came from, at `port`; 0 for the port that it came from.
  void reply(std::span<const std::byte> packet, int port) const;

  /// Returns when one of `ports` has a packet, or the time is up.
  static void wait(const std::vector<const UdpPort*>& ports, int milliseconds);

 private:
  int socket_;
  std::string address_;
  int port_;
  std::vector<std::byte> packet_;
  sockaddr_storage sender_{};
  socklen_t sender_length_ = 0;
};

/// Sends to one address, and never blocks.
class UdpSender {
 public:
  /// `host` is a name or a numeric address. Throws UserError.
  UdpSender(const std::string& host, int port);
  ~UdpSender();
  UdpSender(const UdpSender&) = delete;
  UdpSender& operator=(const UdpSender&) = delete;

  bool is_to_this_machine() const;
  void send(std::span<const std::byte> packet) const;

 private:
  int socket_;
};

}  // namespace earfield
