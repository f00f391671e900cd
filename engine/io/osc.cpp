#include "engine/io/osc.h"

#include <bitset>
#include <cmath>
#include <cstring>
#include <memory>

#include <arpa/inet.h>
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

constexpr std::size_t kLongestPart = 64;
using Places = std::bitset<kLongestPart>;

/// `list` is what stands between square brackets.
bool is_listed(std::string_view list, char letter) {
  const bool negated = list.starts_with('!');
  for (list.remove_prefix(negated ? 1 : 0); !list.empty();) {
    const std::size_t last = list.size() > 2 && list[1] == '-' ? 2 : 0;
    if (letter >= list[0] && letter <= list[last]) return !negated;
    list.remove_prefix(last + 1);
  }
  return negated;
}

/// The lengths of the starts of `text` that one element of a pattern matches.
Places lengths_matched(std::string_view element, std::string_view text) {
  Places lengths;
  if (element == "*") return ~lengths >> (kLongestPart - 1 - text.size());
  if (element[0] != '{') {
    const bool listed = element[0] == '[';
    return lengths.set(
        1, !text.empty() && (listed ? is_listed(element.substr(1, element.size() - 2), text[0])
                                    : element[0] == '?' || element[0] == text[0]));
  }
  for (element.remove_prefix(1); !element.empty();) {
    const std::string_view word = element.substr(0, element.find_first_of(",}"));
    if (text.starts_with(word)) lengths.set(word.size());
    element.remove_prefix(word.size() + 1);
  }
  return lengths;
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

// liblo's matcher and fnmatch both backtrack, for seconds on a pattern of a few hundred bytes. This
// keeps the set of places in `part` at which the pattern so far can end.
bool osc_matches(std::string_view pattern, std::string_view part) {
  if (part.size() >= kLongestPart) return pattern == part;
  Places ends(1);
  while (!pattern.empty() && ends.any()) {
    const char kind = pattern[0];
    const std::size_t last = kind == '[' ? pattern.find(']') : kind == '{' ? pattern.find('}') : 0;
    if (last == std::string_view::npos) return false;
    Places next;
    for (std::size_t at = 0; at <= part.size(); ++at) {
      if (ends[at]) next |= lengths_matched(pattern.substr(0, last + 1), part.substr(at)) << at;
    }
    ends = next;
    pattern.remove_prefix(last + 1);
  }
  return ends[part.size()];
}

}  // namespace earfield
