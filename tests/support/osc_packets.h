#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <lo/lo.h>

namespace earfield::test {

using Packet = std::vector<std::byte>;

inline Packet osc(const std::string& address, const std::vector<float>& numbers,
                  const char* text = nullptr) {
  lo_message message = lo_message_new();
  for (const float number : numbers) lo_message_add_float(message, number);
  if (text != nullptr) lo_message_add_string(message, text);
  Packet packet(lo_message_length(message, address.c_str()));
  lo_message_serialise(message, address.c_str(), packet.data(), nullptr);
  lo_message_free(message);
  return packet;
}

/// A message with up to two type tags, whose arguments, where they have any, are four zero bytes.
inline Packet typed(const std::string& address, const std::string& types) {
  Packet packet = osc(address, {});
  for (std::size_t i = 0; i < types.size(); ++i)
    packet[packet.size() - 3 + i] = static_cast<std::byte>(types[i]);
  if (types == "b" || types == "r") packet.resize(packet.size() + 4);
  return packet;
}

inline Packet bundle(const std::vector<Packet>& parts) {
  Packet packet;
  for (const char c : std::string("#bundle\0\0\0\0\0\0\0\0\1", 16))
    packet.push_back(static_cast<std::byte>(c));
  for (const Packet& part : parts) {
    for (const int shift : {24, 16, 8, 0})
      packet.push_back(static_cast<std::byte>(part.size() >> shift));
    packet.insert(packet.end(), part.begin(), part.end());
  }
  return packet;
}

}  // namespace earfield::test
