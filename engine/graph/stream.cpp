#include "engine/graph/stream.h"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "engine/text/words.h"

namespace earfield {

Channel shared_description(const Channel& a, const Channel& b) {
  if (a == b) return a;
  if (a.role == Channel::Role::microphone && b.role == a.role && a.microphone == b.microphone)
    return {.role = a.role, .microphone = a.microphone, .index = a.index};
  if (!a.has_place() || !b.has_place() || a.place != b.place) return {};
  const bool second = !a.track || (b.track && b.course().delay < a.course().delay);
  return {.role = Channel::Role::source, .place = a.place, .track = second ? b.track : a.track};
}

Stream Stream::pair(Channel::Role role) {
  return {.channels = {{.role = role, .index = 0}, {.role = role, .index = 1}}};
}

bool Stream::all(Channel::Role role) const {
  return std::ranges::count(channels, role, &Channel::role) == size();
}

bool Stream::has_places() const { return std::ranges::all_of(channels, &Channel::has_place); }

Names Stream::labels() const {
  Names labels(channels.size());
  std::ranges::transform(channels, labels.begin(), &Channel::label);
  return labels;
}

std::string describe(Domain domain) {
  constexpr std::array kNames{"samples", "spectra", "power spectra", "band powers"};
  return kNames[static_cast<int>(domain)];
}

std::string describe_channels(const Stream& stream) {
  constexpr std::array kNouns{"channel", "microphone", "beam", "source", "ear", "loudspeaker"};
  const Channel::Role role = stream.channels.front().role;
  return counted(stream.size(),
                 stream.all(role) ? kNouns[static_cast<int>(role)] : "mixed channel");
}

std::string describe(const Stream& stream) {
  if (stream.domain == Domain::time) return describe_channels(stream);
  return fmt::format("{}, {} of {} every {}{}", describe_channels(stream), describe(stream.domain),
                     stream.framing.window, stream.framing.hop,
                     stream.framing.shape == WindowShape::hann ? " (hann)" : "");
}

}  // namespace earfield
