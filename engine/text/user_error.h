#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <utility>

#include <fmt/core.h>

namespace earfield {

/// Something that the user can fix. The message says where, what, and what to do.
class UserError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

template <class... Args>
[[noreturn]] void fail(fmt::format_string<Args...> message, Args&&... args) {
  throw UserError(fmt::format(message, std::forward<Args>(args)...));
}

/// Takes a message about input that is usable but suspect.
using Warn = std::function<void(const std::string&)>;

inline void ignore_warning(const std::string& /*message*/) {}

}  // namespace earfield
