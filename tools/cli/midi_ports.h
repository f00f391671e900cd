#pragma once

#include <memory>
#include <mutex>
#include <span>
#include <thread>

#include "engine/text/user_error.h"
#include "engine/text/words.h"

namespace earfield {

/// Listens to MIDI sources on JACK and on ALSA's sequencer, through RtMidi, on a thread of its own.
/// A source is connected whenever it appears. Programs can also connect to the port
/// `earfield-midi:in`.
class MidiPorts {
 public:
  using Sink = std::function<void(std::span<const unsigned char>)>;

  /// Each of `wanted` is part of a source's name, or "all". `sink` and `warn` are called from that
  /// thread.
  MidiPorts(Names wanted, Sink sink, Warn warn);
  ~MidiPorts();

  /// The sources that there now are, for `earfield devices`.
  static Names sources();

  // Any thread.

  Names connected() const;
  /// Whether one that was named is not there.
  bool missing() const;

 private:
  class System;

  void listen(const std::stop_token& stop);
  void scan();
  bool wants(const std::string& source) const;

  Names wanted_;
  Sink sink_;
  Warn warn_;
  std::vector<std::unique_ptr<System>> systems_;
  mutable std::mutex mutex_;
  Names connected_;
  Names absent_;
  std::jthread thread_;
};

}  // namespace earfield
