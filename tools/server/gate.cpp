#include "tools/server/gate.h"

#include <algorithm>
#include <array>
#include <random>

#include <arpa/inet.h>
#include <fnmatch.h>
#include <unistd.h>

#include "engine/text/user_error.h"
#include "engine/text/words.h"

namespace earfield {

namespace {

constexpr std::size_t kShortestToken = 12;

/// A Host header without its port or brackets.
std::string name_in(const std::string& host) {
  return lower_case(host.starts_with('[') ? host.substr(1, host.find(']') - 1)
                                          : host.substr(0, host.find(':')));
}

/// In a time that does not depend on where they differ.
bool same_secret(const std::string& given, const std::string& secret) {
  std::size_t difference = given.size() ^ secret.size();
  for (std::size_t i = 0; i < given.size(); ++i)
    difference |= static_cast<unsigned char>(given[i] ^ secret[i % secret.size()]);
  return difference == 0;
}

}  // namespace

bool is_ip_address(const std::string& text) {
  in6_addr parsed{};
  return inet_pton(AF_INET, text.c_str(), &parsed) == 1 ||
         inet_pton(AF_INET6, text.c_str(), &parsed) == 1;
}

bool is_loopback(const std::string& address) {
  return address == "localhost" || address == "::1" ||
         (is_ip_address(address) && address.starts_with("127."));
}

std::string host_name() {
  std::array<char, 256> machine{};
  gethostname(machine.data(), machine.size() - 1);
  return lower_case(machine.data());
}

std::string random_token() {
  std::random_device random;
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", random(), random(), random(), random());
}

Gate::Gate(const std::string& address, std::string token, std::string scheme, Names names)
    : loopback_(is_loopback(address)),
      token_(std::move(token)),
      scheme_(std::move(scheme)),
      names_(std::move(names)) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '-' || c == '_';
  };
  if (!token_.empty() && (token_.size() < kShortestToken || !std::ranges::all_of(token_, is_plain)))
    fail("a token is {} or more letters, digits, '-' and '_'", kShortestToken);
  if (!loopback_ && token_.empty()) token_ = random_token();
}

bool Gate::is_own(const std::string& host) const {
  const std::string name = name_in(host);
  const auto matches = [&](const std::string& pattern) {
    return fnmatch(pattern.c_str(), name.c_str(), FNM_CASEFOLD) == 0;
  };
  if (is_loopback(name) || std::ranges::any_of(names_, matches)) return true;
  const std::string own = host_name();
  return !loopback_ && (is_ip_address(name) || name == own || name == own + ".local");
}

std::optional<Gate::Refusal> Gate::check(const Request& request) const {
  if (!is_own(request.host)) return Refusal{403, "the Host is not this machine"};
  if (!request.origin.empty() && request.origin != scheme_ + request.host)
    return Refusal{403, "the Origin is another site"};
  if (request.needs_token && !token_.empty() &&
      !same_secret(request.authorization, "Bearer " + token_))
    return Refusal{401,
                   "the token is missing or wrong; open the whole address that earfield printed"};
  return {};
}

}  // namespace earfield
