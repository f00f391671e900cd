#pragma once

#include <cstdint>
#include <optional>

#include "engine/graph/stream.h"
#include "engine/text/words.h"

namespace earfield {

// What a sound file says that its channels are: loudspeaker feeds, by the names that WAV's channel
// mask and ffmpeg give them ("FL", "LFE"), or Ambisonic components ("ambix/0").

/// The loudspeakers of a WAV's `dwChannelMask`.
Names speakers_in_mask(std::uint32_t mask);
/// The reverse; 0 unless a mask can say these loudspeakers in this order.
std::uint32_t mask_of(const Names& labels);
/// "SL" for "sl" or "Ls"; empty for what is no loudspeaker.
std::string speaker_named(const std::string& word);
/// Those of a layout such as "5.1", or "FL+FC+FR". Throws UserError.
Names speakers_in_layout(const std::string& layout);
/// The nominal directions of ITU-R BS.2051, with the LFE in front; none unless all are
/// loudspeakers.
std::vector<Vec3> speaker_directions(const Names& labels);
inline bool is_lfe(const std::string& label) { return label.starts_with("LFE"); }

/// "2, 3 and 5", from channels that count from 0.
std::string listed_channels(std::span<const int> channels);

/// `format` is "ambix" or "fuma", and `index` counts from 0 in that format's order.
std::string ambisonic_label(const std::string& format, int index);
std::vector<Channel> ambix_channels(int count);

struct AmbisonicChannels {
  std::string format;
  /// The channel that each component is on.
  std::vector<int> channels;

  /// Nothing unless the labels hold all the components of some order, and no other.
  static std::optional<AmbisonicChannels> among(const Names& labels);
};

}  // namespace earfield
