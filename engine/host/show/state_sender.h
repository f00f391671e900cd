#pragma once

#include "engine/host/show/show.h"

namespace earfield {

/// Keeps an OSC control surface in step with a show, at the addresses that it sends to. It sends
/// what has changed, and everything now and then, since packets get lost and surfaces restart.
class StateSender {
 public:
  /// Throws UserError.
  StateSender(Show& show, const RemoteOptions::Receiver& receiver);

  /// The controlling thread, several times a second.
  void send(const Names& alarms);

 private:
  std::vector<OscMessage> state(const Names& alarms) const;

  Show& show_;
  UdpSender sender_;
  std::map<std::string, std::vector<std::byte>> sent_;
  std::chrono::steady_clock::time_point next_refresh_;
};

}  // namespace earfield
