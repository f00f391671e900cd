#pragma once

#include <optional>

#include <sys/types.h>

#include "engine/io/descriptor.h"
#include "engine/text/words.h"

namespace earfield {

/// Another program, run with no shell and joined to this one by a pipe. It does not get the
/// terminal's signals, and is killed if it outlasts this object.
class ChildProcess {
 public:
  /// Which of the child's streams the pipe is.
  enum class Pipe { input, output };

  /// Throws std::system_error if the program, which is looked up in PATH, cannot be started.
  /// If the pipe is its output, it reads `input`.
  ChildProcess(const Names& command, Pipe pipe, std::string_view input = {});
  ~ChildProcess();
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;

  /// This process's end, once. Close it before `succeeded`, or read it to its end.
  Descriptor take_pipe() { return std::move(pipe_); }
  /// In place of that, all that it writes.
  std::string read_to_end();
  /// Waits for the child to end.
  bool succeeded();
  /// The first lines that it has written to standard error.
  Names complaints() const;

 private:
  pid_t id_ = 0;
  Descriptor pipe_;
  Descriptor errors_;
  std::optional<bool> success_;
};

}  // namespace earfield
