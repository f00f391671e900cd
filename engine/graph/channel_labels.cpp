#include "engine/graph/channel_labels.h"

#include <algorithm>
#include <array>
#include <map>
#include <sstream>

#include "engine/space/ambisonics.h"
#include "engine/text/user_error.h"

namespace earfield {
namespace {

struct Speaker {
  std::string_view name;
  double azimuth;
  double elevation = 0;
};

/// The first `kMaskBits` are in the order of the mask.
constexpr auto kSpeakers = std::to_array<Speaker>({
    {"FL", 30},        {"FR", -30},      {"FC", 0},         {"LFE", 0},      {"BL", 135},
    {"BR", -135},      {"FLC", 15},      {"FRC", -15},      {"BC", 180},     {"SL", 90},
    {"SR", -90},       {"TC", 0, 90},    {"TFL", 45, 30},   {"TFC", 0, 30},  {"TFR", -45, 30},
    {"TBL", 135, 30},  {"TBC", 180, 30}, {"TBR", -135, 30}, {"LFE2", 0},     {"TSL", 90, 30},
    {"TSR", -90, 30},  {"WL", 60},       {"WR", -60},       {"BFC", 0, -30}, {"BFL", 45, -30},
    {"BFR", -45, -30},
});
constexpr int kMaskBits = 18;

struct SpeakerLayout {
  std::string_view name;
  std::string_view speakers;
};

constexpr auto kSpeakerLayouts = std::to_array<SpeakerLayout>({
    {"mono", "FC"},
    {"stereo", "FL FR"},
    {"2.1", "FL FR LFE"},
    {"3.0", "FL FR FC"},
    {"quad", "FL FR BL BR"},
    {"5.0", "FL FR FC BL BR"},
    {"5.1", "FL FR FC LFE BL BR"},
    {"5.1(side)", "FL FR FC LFE SL SR"},
    {"6.1", "FL FR FC LFE BC SL SR"},
    {"7.1", "FL FR FC LFE BL BR SL SR"},
    {"5.1.2", "FL FR FC LFE BL BR TFL TFR"},
    {"5.1.4", "FL FR FC LFE BL BR TFL TFR TBL TBR"},
    {"7.1.2", "FL FR FC LFE BL BR SL SR TFL TFR"},
    {"7.1.4", "FL FR FC LFE BL BR SL SR TFL TFR TBL TBR"},
    {"22.2",
     "FL FR FC LFE BL BR FLC FRC BC SL SR TC TFL TFC TFR TBL TBC TBR LFE2 TSL TSR BFC BFL BFR"},
});

/// Some loudspeakers stand where they do because of which others there are.
double azimuth_among(const Speaker& speaker, const Names& labels) {
  const auto has = [&](std::string_view name) { return std::ranges::count(labels, name) > 0; };
  const auto is = [&](std::string_view left, std::string_view right) {
    return speaker.name == left || speaker.name == right;
  };
  const auto on_its_side = [&](double angle) { return std::copysign(angle, speaker.azimuth); };
  const bool one_surround_pair = has("BL") != has("SL");
  if (one_surround_pair && !has("FC") && has("FL"))
    return is("FL", "FR") ? on_its_side(45) : (is("SL", "SR") ? on_its_side(135) : speaker.azimuth);
  if (one_surround_pair && (is("BL", "BR") || is("SL", "SR"))) return on_its_side(110);
  if (has("BFC") && is("FL", "FR")) return on_its_side(60);
  if (has("BFC") && is("FLC", "FRC")) return on_its_side(30);
  return speaker.azimuth;
}

}  // namespace

Names speakers_in_mask(std::uint32_t mask) {
  Names labels;
  for (int bit = 0; bit < kMaskBits; ++bit) {
    if ((mask >> bit & 1) != 0) labels.emplace_back(kSpeakers[bit].name);
  }
  return labels;
}

std::uint32_t mask_of(const Names& labels) {
  std::uint32_t mask = 0;
  for (int bit = 0; bit < kMaskBits; ++bit) {
    if (std::ranges::count(labels, kSpeakers[bit].name) > 0) mask |= 1U << bit;
  }
  return speakers_in_mask(mask) == labels ? mask : 0;
}

std::string speaker_named(const std::string& word) {
  // As mixing desks and DAWs call them.
  static const std::map<std::string, std::string> others{
      {"l", "FL"},    {"r", "FR"},    {"c", "FC"},    {"ls", "SL"},   {"rs", "SR"},
      {"lss", "SL"},  {"rss", "SR"},  {"lrs", "BL"},  {"rrs", "BR"},  {"lsr", "BL"},
      {"rsr", "BR"},  {"cs", "BC"},   {"ltf", "TFL"}, {"rtf", "TFR"}, {"ltr", "TBL"},
      {"rtr", "TBR"}, {"lts", "TSL"}, {"rts", "TSR"}};
  const std::string name = lower_case(word);
  for (const Speaker& speaker : kSpeakers) {
    if (lower_case(speaker.name) == name) return std::string(speaker.name);
  }
  return others.contains(name) ? others.at(name) : "";
}

Names speakers_in_layout(const std::string& layout) {
  const auto* known = std::ranges::find(kSpeakerLayouts, lower_case(layout), &SpeakerLayout::name);
  std::string text = known != kSpeakerLayouts.end() ? std::string(known->speakers) : layout;
  std::ranges::replace_if(
      text, [](char c) { return c == '+' || c == ','; }, ' ');
  std::istringstream words(text);
  Names labels;
  for (std::string word; words >> word;) {
    if (labels.emplace_back(speaker_named(word)).empty()) break;
    if (words.eof()) return labels;
  }
  fail("unknown layout '{}'; it may be {}, or loudspeakers in their order as in FL+FC+FR, of {}",
       layout, joined(names_of(kSpeakerLayouts), ", "), listed(names_of(kSpeakers)));
}

std::vector<Vec3> speaker_directions(const Names& labels) {
  std::vector<Vec3> directions;
  for (const std::string& label : labels) {
    const auto* speaker = std::ranges::find(kSpeakers, label, &Speaker::name);
    if (speaker == kSpeakers.end()) return {};
    directions.push_back(direction(azimuth_among(*speaker, labels), speaker->elevation));
  }
  return directions;
}

std::string listed_channels(std::span<const int> channels) {
  Names numbers;
  for (const int channel : channels) numbers.push_back(std::to_string(channel + 1));
  return listed(numbers);
}

std::string ambisonic_label(const std::string& format, int index) {
  return fmt::format("{}/{}", format, index);
}

std::vector<Channel> ambix_channels(int count) {
  std::vector<Channel> channels(count);
  for (int c = 0; c < count; ++c) channels[c].label = ambisonic_label("ambix", c);
  return channels;
}

std::optional<AmbisonicChannels> AmbisonicChannels::among(const Names& labels) {
  for (const std::string format : {"ambix", "fuma"}) {
    const auto count = static_cast<int>(std::ranges::count_if(
        labels, [&](const std::string& label) { return label.starts_with(format); }));
    if (std::ranges::count(AmbisonicFormat::named(format)->sizes(), count) == 0) continue;
    AmbisonicChannels found{format, {}};
    for (int index = 0; index < count; ++index) {
      const auto label = std::ranges::find(labels, ambisonic_label(format, index));
      if (label == labels.end()) return {};
      found.channels.push_back(static_cast<int>(label - labels.begin()));
    }
    return found;
  }
  return {};
}

}  // namespace earfield
