#include "tools/faust_compiler/confine.h"

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <new>
#include <stdexcept>
#include <string>

#include <fcntl.h>
#include <seccomp.h>
#include <sys/resource.h>
#include <unistd.h>

// libfaust asks a shell where `faust` is, and crashes if none can be started. It needs no answer.
extern "C" FILE* popen(const char* /*command*/, const char* /*mode*/) {
  return std::fopen("/dev/null", "r");
}

namespace earfield {
namespace {

/// Waiting, as on an import that is a pipe, takes no processor time; nor does a busy machine.
constexpr int kClockSecondsPerProcessorSecond = 6;

// Made beforehand, since neither handler may allocate.
std::string out_of_time;
std::string out_of_memory;

[[noreturn]] void give_up(const std::string& cause) {
  [[maybe_unused]] const auto written = write(STDERR_FILENO, cause.data(), cause.size());
  _exit(1);
}

void limit(int resource, rlim_t soft, rlim_t hard) {
  rlimit now{};
  getrlimit(resource, &now);
  const rlimit wanted{std::min(soft, now.rlim_cur), std::min(hard, now.rlim_max)};
  if (setrlimit(resource, &wanted) != 0) throw std::runtime_error("cannot limit the compiler");
}

/// libfaust would fetch an import that is a URL.
void forbid_system_calls() {
  scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ALLOW);
  const auto refusal = SCMP_ACT_ERRNO(EACCES);
  for (const int call : {SCMP_SYS(socket), SCMP_SYS(execve), SCMP_SYS(execveat), SCMP_SYS(creat),
                         SCMP_SYS(mkdir), SCMP_SYS(mkdirat)})
    seccomp_rule_add(filter, refusal, call, 0);
  for (const scmp_datum_t flag : {O_WRONLY, O_RDWR, O_CREAT}) {
    for (const auto& [call, argument] : {std::pair(SCMP_SYS(open), 1U), {SCMP_SYS(openat), 2U}}) {
      const scmp_arg_cmp has_flag{argument, SCMP_CMP_MASKED_EQ, flag, flag};
      seccomp_rule_add_array(filter, refusal, call, 1, &has_flag);
    }
  }
  const int error = seccomp_load(filter);
  seccomp_release(filter);
  if (error != 0) throw std::runtime_error("cannot confine the compiler: the kernel lacks seccomp");
}

}  // namespace

void confine(int processor_seconds, int megabytes) {
  out_of_time = "it takes more than " + std::to_string(processor_seconds) + " s to compile\n";
  out_of_memory = "it takes more than " + std::to_string(megabytes) + " MB to compile\n";
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  for (const int signal : {SIGXCPU, SIGALRM})
    std::signal(signal, [](int /*signal*/) { give_up(out_of_time); });
  std::set_new_handler([] { give_up(out_of_memory); });

  limit(RLIMIT_CPU, processor_seconds, processor_seconds + 1);
  limit(RLIMIT_DATA, static_cast<rlim_t>(megabytes) << 20, static_cast<rlim_t>(megabytes) << 20);
  limit(RLIMIT_CORE, 0, 0);
  alarm(kClockSecondsPerProcessorSecond * processor_seconds);
  forbid_system_calls();
}

}  // namespace earfield
