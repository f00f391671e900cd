#pragma once

#include "engine/host/live/rig.h"
#include "tools/cli/verb.h"

namespace earfield {

/// HOST or HOST:PORT after a flag, with `port` for none. An IPv6 address goes in brackets.
RemoteOptions::Receiver receiver_in(const std::string& text, const std::string& flag, int port);

/// The flags of `earfield live` that describe the rig.
class RigFlags {
 public:
  RigFlags();

  std::vector<Option> options();
  /// Throws UserError. The result refers to this object.
  RigOptions parsed() const;

 private:
  /// What the trackers of all listeners have in common.
  TrackerOptions shared_tracker() const;
  std::vector<ListenerOptions> listeners_of(const Processor& processor) const;

  RigOptions rig_;
  bool unconnected_ = false;
  bool once_ = false;
  bool paused_ = false;
  TrackerOptions tracker_;
  /// These take units or lists, and are read as a graph's values are.
  std::string inputs_;
  std::string outputs_;
  std::string duration_;
  std::string ceiling_;
  std::string receiver_;
  std::string smoothing_;
  Names mappings_;
  /// Each listener may have its own.
  Names osc_ports_;
  Names opentrack_ports_;
  Names origins_;
  Names inverted_;
  Names angles_;
  Names pose_files_;
};

}  // namespace earfield
