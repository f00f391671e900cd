#pragma once

#include <memory>

namespace earfield {

/// Tells whether a JACK server is still there, for a library that does not ask. Once it has gone,
/// libjack frees all its clients by itself, so that none may be used or closed.
class JackSentinel {
 public:
  /// Null if no server is running.
  static std::unique_ptr<JackSentinel> post();
  ~JackSentinel();
  JackSentinel(const JackSentinel&) = delete;
  JackSentinel& operator=(const JackSentinel&) = delete;

  bool server_is_gone() const;

 private:
  struct State;
  JackSentinel();

  std::unique_ptr<State> state_;
};

}  // namespace earfield
