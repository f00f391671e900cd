#include "engine/io/osc.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <memory>

#include <arpa/inet.h>
#include <fnmatch.h>
#include <lo/lo.h>

namespace earfield {
namespace {

constexpr int kDeepestBundle = 8;

using LoMessage = std::unique_ptr<void, decltype(&lo_message_free)>;

/// liblo aligns arguments on four bytes only.
template <class T>
double read_as(const void* argument) {
  T value{};
  std::memcpy(&value, argument, sizeof value);
  return static_cast<double>(value);
}

bool add_argument(char type, const void* argument, OscMessage& message) {
  switch (type) {
    case LO_INT32:
      message.numbers.push_back(read_as<std::int32_t>(argument));
      break;
    case LO_INT64:
      message.numbers.push_back(read_as<std::int64_t>(argument));
      break;
    case LO_FLOAT:
      message.numbers.push_back(read_as<float>(argument));
      break;
    case LO_DOUBLE:
      message.numbers.push_back(read_as<double>(argument));
      break;
    case LO_TRUE:
    case LO_FALSE:
      message.numbers.push_back(type == LO_TRUE ? 1 : 0);
      break;
    case LO_STRING:
    case LO_SYMBOL:
      message.texts.emplace_back(static_cast<const char*>(argument));
      return true;
    case LO_INFINITUM:
    case LO_NIL:
      return true;
    default:
      return false;
  }
  return std::isfinite(message.numbers.back());
}

OscMessage message_in(std::span<const std::byte> packet) {
  // liblo's check of a string can read a word beyond the end.
  std::vector<std::byte> bytes(packet.begin(), packet.end());
  bytes.resize(packet.size() + 8);
  const LoMessage parsed(lo_message_deserialise(bytes.data(), packet.size(), nullptr),
                         lo_message_free);
  OscMessage message{reinterpret_cast<const char*>(bytes.data())};
  message.readable = parsed && message.address.starts_with('/');
  if (!message.readable) return message;
  const std::string_view types = lo_message_get_types(parsed.get());
  lo_arg** arguments = lo_message_get_argv(parsed.get());
  for (std::size_t i = 0; i < types.size(); ++i) {
    if (!add_argument(types[i], arguments[i], message))
      return {.address = message.address, .readable = false};
  }
  return message;
}

// liblo opens bundles only in its own server, which cannot be bound to one address.
bool add_packet(std::span<const std::byte> packet, int depth, std::vector<OscMessage>& messages) {
  constexpr std::size_t kHeader = 16;
  if (packet.size() < kHeader || std::memcmp(packet.data(), "#bundle", 8) != 0) {
    messages.push_back(message_in(packet));
    return depth > 0 || messages.back().address.starts_with('/');
  }
  for (packet = packet.subspan(kHeader); !packet.empty();) {
    std::uint32_t size = 0;
    if (depth == kDeepestBundle || packet.size() < sizeof size) return false;
    std::memcpy(&size, packet.data(), sizeof size);
    size = ntohl(size);
    packet = packet.subspan(sizeof size);
    if (size > packet.size() || !add_packet(packet.first(size), depth + 1, messages)) return false;
    packet = packet.subspan(size);
  }
  return true;
}

}  // namespace

std::optional<std::vector<OscMessage>> decode_osc(std::span<const std::byte> packet) {
  std::vector<OscMessage> messages;
  if (!add_packet(packet, 0, messages)) return std::nullopt;
  return messages;
}

std::vector<std::byte> encode_osc(const OscMessage& message, bool integers) {
  const LoMessage made(lo_message_new(), lo_message_free);
  for (const double number : message.numbers) {
    integers ? lo_message_add_int32(made.get(), static_cast<std::int32_t>(number))
             : lo_message_add_float(made.get(), static_cast<float>(number));
  }
  for (const std::string& text : message.texts) lo_message_add_string(made.get(), text.c_str());
  std::vector<std::byte> packet(lo_message_length(made.get(), message.address.c_str()));
  lo_message_serialise(made.get(), message.address.c_str(), packet.data(), nullptr);
  return packet;
}

// Shell patterns are OSC's but for the braces. The limits keep a stranger's from taking long.
bool osc_matches(const std::string& pattern, const std::string& part) {
  if (pattern.find_first_of("*?[{") == std::string::npos) return pattern == part;
  if (pattern.size() > 512 || std::ranges::count(pattern, '{') > 2 ||
      std::ranges::count(pattern, '*') > 4 || pattern.find_first_of("()|\\") != std::string::npos)
    return false;
  std::string shell;
  for (const char c : pattern)
    shell += c == '{' ? "@(" : c == '}' ? ")" : c == ',' ? "|" : std::string(1, c);
  return fnmatch(shell.c_str(), part.c_str(), FNM_EXTMATCH) == 0;
}

}  // namespace earfield
