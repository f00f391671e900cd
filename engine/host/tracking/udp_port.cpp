#include "engine/host/tracking/udp_port.h"

#include <array>
#include <cerrno>
#include <cstring>
#include <memory>

#include <netdb.h>
#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "engine/text/user_error.h"

namespace earfield {
namespace {

struct SocketEnd {
  std::string host;
  int port;
};

/// `ask` is getsockname or getpeername.
SocketEnd end_of(int socket, int (*ask)(int, sockaddr*, socklen_t*)) {
  sockaddr_storage storage{};
  socklen_t length = sizeof storage;
  auto* name = reinterpret_cast<sockaddr*>(&storage);
  std::array<char, NI_MAXHOST> host{};
  std::array<char, NI_MAXSERV> service{'0'};
  ask(socket, name, &length);
  getnameinfo(name, length, host.data(), host.size(), service.data(), service.size(),
              NI_NUMERICHOST | NI_NUMERICSERV);
  return {host.data(), std::stoi(service.data())};
}

}  // namespace

UdpPort::UdpPort(const std::string& address, int port) : packet_(65536) {
  addrinfo hints{};
  hints.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV;
  hints.ai_socktype = SOCK_DGRAM;
  addrinfo* found = nullptr;
  if (getaddrinfo(address.c_str(), std::to_string(port).c_str(), &hints, &found) != 0) {
    fail("cannot listen on '{}': give a numeric address, such as 127.0.0.1 or 0.0.0.0", address);
  }
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> where(found, freeaddrinfo);
  socket_ = socket(where->ai_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (socket_ < 0 || bind(socket_, where->ai_addr, where->ai_addrlen) != 0) {
    const std::string cause = std::generic_category().message(errno);
    close(socket_);
    fail("cannot listen on UDP port {} of {}: {}", port, address, cause);
  }

  const SocketEnd bound = end_of(socket_, getsockname);
  address_ = bound.host;
  port_ = bound.port;
}

UdpPort::~UdpPort() { close(socket_); }

std::optional<std::span<const std::byte>> UdpPort::receive() {
  sender_length_ = sizeof sender_;
  const ssize_t size = recvfrom(socket_, packet_.data(), packet_.size(), 0,
                                reinterpret_cast<sockaddr*>(&sender_), &sender_length_);
  if (size < 0) return std::nullopt;
  return std::span(packet_).first(size);
}

void UdpPort::reply(std::span<const std::byte> packet, int port) const {
  static_assert(offsetof(sockaddr_in, sin_port) == offsetof(sockaddr_in6, sin6_port));
  sockaddr_storage target = sender_;
  if (port != 0) {
    const in_port_t number = htons(port);
    std::memcpy(reinterpret_cast<std::byte*>(&target) + offsetof(sockaddr_in, sin_port), &number,
                sizeof number);
  }
  sendto(socket_, packet.data(), packet.size(), 0, reinterpret_cast<const sockaddr*>(&target),
         sender_length_);
}

void UdpPort::wait(const std::vector<const UdpPort*>& ports, int milliseconds) {
  std::vector<pollfd> sockets;
  sockets.reserve(ports.size());
  for (const UdpPort* port : ports) sockets.push_back({port->socket_, POLLIN, 0});
  poll(sockets.data(), sockets.size(), milliseconds);
}

UdpSender::UdpSender(const std::string& host, int port) {
  addrinfo hints{};
  hints.ai_flags = AI_NUMERICSERV;
  hints.ai_socktype = SOCK_DGRAM;
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(host.c_str(), std::to_string(port).c_str(), &hints, &found))
    fail("cannot send to '{}': {}", host, gai_strerror(error));
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> all(found, freeaddrinfo);
  // Most OSC programs listen on IPv4 alone.
  const addrinfo* where = found;
  while (where->ai_family != AF_INET && where->ai_next != nullptr) where = where->ai_next;
  socket_ = socket(where->ai_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (socket_ < 0 || connect(socket_, where->ai_addr, where->ai_addrlen) != 0) {
    const std::string cause = std::generic_category().message(errno);
    close(socket_);
    fail("cannot send to UDP port {} of {}: {}", port, host, cause);
  }
}

UdpSender::~UdpSender() { close(socket_); }

bool UdpSender::is_to_this_machine() const {
  return end_of(socket_, getsockname).host == end_of(socket_, getpeername).host;
}

void UdpSender::send(std::span<const std::byte> packet) const {
  // The first try may only report that an earlier packet found nobody listening.
  if (::send(socket_, packet.data(), packet.size(), 0) < 0 && errno == ECONNREFUSED)
    ::send(socket_, packet.data(), packet.size(), 0);
}

}  // namespace earfield
