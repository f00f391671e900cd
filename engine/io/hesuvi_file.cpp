#include "engine/io/hesuvi_file.h"

#include <array>

#include "engine/graph/channel_labels.h"
#include "engine/io/sound_file.h"

namespace earfield {

HeadResponses read_hesuvi(const File& file) {
  constexpr int kHalf = 7;
  // The left and right ears' channels, for each loudspeaker. The second half mirrors the first.
  constexpr std::array kChannels{0, 1, 8, 7, 6, 13, 4, 5, 12, 11, 2, 3, 10, 9};
  const std::vector<Vec3> directions =
      speaker_directions(speakers_in_layout("FL FR FC BL BR SL SR"));

  const SoundReader header(file);
  const int channels = header.channels();
  if (channels != kHalf && channels != 2 * kHalf)
    fail(
        "cannot use {} as an HRTF set: it has {}, and HeSuVi's files have 14 or 7; other sets must "
        "be SOFA",
        file.name(), counted(channels, "channel"));
  if (static_cast<double>(header.frames()) > kLongestResponseSeconds * header.rate())
    fail("cannot use {} as an HRTF set: its responses are longer than {} s", file.name(),
         kLongestResponseSeconds);
  const RowBuffer tracks = read_responses(file, header.rate());
  SofaResponses set{static_cast<double>(header.rate()),
                    directions,
                    {2 * kHalf, tracks.width()},
                    std::vector<double>(kChannels.size())};
  for (int row = 0; row < 2 * kHalf; ++row)
    std::ranges::copy(tracks.row(kChannels[row] % channels), set.responses[row]);
  return {{std::move(set)}, directions};
}

}  // namespace earfield
