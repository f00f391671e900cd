#include "engine/io/sndfile_input.h"

#include <map>

#include "engine/graph/channel_labels.h"

namespace earfield {

void CloseSoundFile::operator()(SNDFILE* file) const { sf_close(file); }

SndfileInput::SndfileInput(Read read, std::int64_t size, SF_INFO format)
    : read_(std::move(read)), size_(size), info_(format) {
  static constexpr auto kOf = [](void* self) -> SndfileInput& {
    return *static_cast<SndfileInput*>(self);
  };
  SF_VIRTUAL_IO calls{};
  calls.get_filelen = [](void* self) -> sf_count_t { return kOf(self).size_; };
  calls.tell = [](void* self) -> sf_count_t { return kOf(self).position_; };
  calls.seek = [](sf_count_t offset, int whence, void* self) -> sf_count_t {
    SndfileInput& input = kOf(self);
    const sf_count_t from =
        whence == SEEK_END ? input.size_ : (whence == SEEK_CUR ? input.position_ : 0);
    return input.position_ = from + std::clamp<sf_count_t>(offset, -from, input.size_ - from);
  };
  calls.read = [](void* to, sf_count_t count, void* self) {
    SndfileInput& input = kOf(self);
    const auto done = static_cast<sf_count_t>(
        input.read_(input.position_, {static_cast<char*>(to), static_cast<std::size_t>(count)}));
    input.position_ += done;
    return done;
  };
  file_.reset(sf_open_virtual(&calls, SFM_READ, &info_, this));
}

Names SndfileInput::labels() const {
  static const std::map<int, std::string> speakers{{SF_CHANNEL_MAP_LEFT, "FL"},
                                                   {SF_CHANNEL_MAP_FRONT_LEFT, "FL"},
                                                   {SF_CHANNEL_MAP_RIGHT, "FR"},
                                                   {SF_CHANNEL_MAP_FRONT_RIGHT, "FR"},
                                                   {SF_CHANNEL_MAP_CENTER, "FC"},
                                                   {SF_CHANNEL_MAP_FRONT_CENTER, "FC"},
                                                   {SF_CHANNEL_MAP_LFE, "LFE"},
                                                   {SF_CHANNEL_MAP_REAR_CENTER, "BC"},
                                                   {SF_CHANNEL_MAP_REAR_LEFT, "BL"},
                                                   {SF_CHANNEL_MAP_REAR_RIGHT, "BR"},
                                                   {SF_CHANNEL_MAP_FRONT_LEFT_OF_CENTER, "FLC"},
                                                   {SF_CHANNEL_MAP_FRONT_RIGHT_OF_CENTER, "FRC"},
                                                   {SF_CHANNEL_MAP_SIDE_LEFT, "SL"},
                                                   {SF_CHANNEL_MAP_SIDE_RIGHT, "SR"},
                                                   {SF_CHANNEL_MAP_TOP_CENTER, "TC"},
                                                   {SF_CHANNEL_MAP_TOP_FRONT_LEFT, "TFL"},
                                                   {SF_CHANNEL_MAP_TOP_FRONT_RIGHT, "TFR"},
                                                   {SF_CHANNEL_MAP_TOP_FRONT_CENTER, "TFC"},
                                                   {SF_CHANNEL_MAP_TOP_REAR_LEFT, "TBL"},
                                                   {SF_CHANNEL_MAP_TOP_REAR_RIGHT, "TBR"},
                                                   {SF_CHANNEL_MAP_TOP_REAR_CENTER, "TBC"}};
  const bool b_format =
      sf_command(file(), SFC_WAVEX_GET_AMBISONIC, nullptr, 0) == SF_AMBISONIC_B_FORMAT;
  std::vector<int> map(info_.channels);
  sf_command(file(), SFC_GET_CHANNEL_MAP_INFO, map.data(),
             static_cast<int>(map.size() * sizeof(int)));
  Names labels;
  for (int c = 0; c < info_.channels; ++c) {
    if (!b_format && !speakers.contains(map[c])) return {};
    labels.push_back(b_format ? ambisonic_label("fuma", c) : speakers.at(map[c]));
  }
  return labels;
}

}  // namespace earfield
