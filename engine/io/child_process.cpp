#include "engine/io/child_process.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <sstream>
#include <system_error>

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>

namespace earfield {

ChildProcess::ChildProcess(const Names& command, Pipe pipe, std::string_view input)
    : errors_(memfd_create("errors", MFD_CLOEXEC)) {
  std::array<int, 2> ends{};
  const Descriptor given(memfd_create("input", MFD_CLOEXEC));
  if (!errors_ || pwrite(given.number(), input.data(), input.size(), 0) != std::ssize(input) ||
      pipe2(ends.data(), O_CLOEXEC) != 0)
    throw std::system_error(errno, std::generic_category());
  const bool fed = pipe == Pipe::input;
  pipe_ = Descriptor(ends[fed ? 1 : 0]);
  const Descriptor other_end(ends[fed ? 0 : 1]);

  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_adddup2(&streams, other_end.number(),
                                   fed ? STDIN_FILENO : STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&streams, errors_.number(), STDERR_FILENO);
  if (fed) {
    posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, "/dev/null", O_RDWR, 0);
  } else {
    posix_spawn_file_actions_adddup2(&streams, given.number(), STDIN_FILENO);
  }
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);

  Names words = command;
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  const int error =
      posix_spawnp(&id_, arguments[0], &streams, &attributes, arguments.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&streams);
  if (error != 0) throw std::system_error(error, std::generic_category());
}

ChildProcess::~ChildProcess() {
  if (!success_) kill(-id_, SIGKILL);
  succeeded();
}

std::string ChildProcess::read_to_end() {
  const Descriptor pipe = take_pipe();
  std::string bytes;
  std::array<char, 1 << 14> piece{};
  for (;;) {
    const ssize_t count = ::read(pipe.number(), piece.data(), piece.size());
    if (count == 0 || (count < 0 && errno != EINTR)) return bytes;
    if (count > 0) bytes.append(piece.data(), count);
  }
}

bool ChildProcess::succeeded() {
  if (success_) return *success_;
  // The status is lost if the host ignores SIGCHLD; then only the complaints can tell.
  int status = 0;
  while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
  }
  return success_.emplace(WIFEXITED(status) && WEXITSTATUS(status) == 0);
}

Names ChildProcess::complaints() const {
  std::string text(2048, '\0');
  text.resize(std::max<ssize_t>(pread(errors_.number(), text.data(), text.size(), 0), 0));
  std::istringstream stream(text);
  Names lines;
  for (std::string line; std::getline(stream, line);) {
    if (!trimmed(line).empty()) lines.emplace_back(trimmed(line));
  }
  return lines;
}

}  // namespace earfield
