#include "engine/io/media_encoder.h"

#include <array>

#include "engine/graph/channel_labels.h"
#include "engine/io/mp4_spatial.h"

namespace earfield {

struct MediaFormat {
  std::string_view name;
  std::string_view muxer;
  /// Empty for PCM.
  std::string_view codec;
  bool has_picture;

  bool has_boxes() const { return muxer == "mp4" || muxer == "mov"; }
};

namespace {

constexpr auto kMediaFormats = std::to_array<MediaFormat>({
    {".mp4", "mp4", "aac", true},
    {".m4v", "mp4", "aac", true},
    {".mov", "mov", "", true},
    {".mkv", "matroska", "", true},
    {".webm", "webm", "libopus", true},
    {".m4a", "mp4", "aac", false},
    {".opus", "opus", "libopus", false},
    {".mp3", "mp3", "libmp3lame", false},
});

constexpr int kKilobitsPerChannel = 128;
constexpr int kFirstOrderChannels = 4;

bool is_ambix_in_order(const Names& labels) {
  const auto found = AmbisonicChannels::among(labels);
  return found && found->format == "ambix" && found->channels.size() == labels.size() &&
         std::ranges::is_sorted(found->channels);
}

}  // namespace

Names MediaEncoder::extensions() { return names_of(kMediaFormats); }

MediaEncoder::MediaEncoder(const std::filesystem::path& name, std::filesystem::path draft,
                           SoundFormat sound)
    : name_(name.string()),
      draft_(std::move(draft)),
      sound_(std::move(sound)),
      format_(std::ranges::find(kMediaFormats, lower_case(name.extension().string()),
                                &MediaFormat::name)),
      ambix_(is_ambix_in_order(sound_.labels)) {
  choose_depth();
  if (!format_->has_picture) sound_.picture.reset();
  // ffmpeg then takes four channels as 4.0, the layout in which players expect AAC's Ambisonics.
  Names arguments{"-y", "-guess_layout_max", format_->codec.empty() ? "2" : "4", "-ignore_length",
                  "1"};
  const auto add = [&](const Names& more) {
    arguments.insert(arguments.end(), more.begin(), more.end());
  };
  if (sound_.picture) add({"-itsoffset", fmt::format("{:.6f}", sound_.picture->sound_start)});
  add({"-f", "wav", "-i", "pipe:0"});
  if (sound_.picture) {
    add(ffmpeg_input(sound_.picture->file));
    add({"-map", "1:V", "-map_metadata", "1", "-c:v", "copy", "-strict", "unofficial"});
  }
  add(codec_arguments());
  add({"-map", "0:a", "-f", std::string(format_->muxer), ffmpeg_file(draft_)});
  // Of a transport stream, ffmpeg counts time from the first of the tracks that it uses.
  if (sound_.picture) add({"-map", "1:a", "-c", "copy", "-t", "0.001", "-f", "null", "-"});
  child_ = start_ffmpeg("ffmpeg", arguments, ChildProcess::Pipe::input, "write " + name_);
}

void MediaEncoder::choose_depth() {
  if (format_->codec.empty()) {
    // Fewer editors and players take float in QuickTime.
    if (sound_.depth == SampleDepth::automatic)
      sound_.depth = format_->muxer == "mov" ? SampleDepth::pcm24 : SampleDepth::float32;
    return;
  }
  const char* lossless = format_->has_picture ? ".mov or .mkv" : ".wav";
  if (sound_.depth != SampleDepth::automatic)
    fail("cannot write {}: {} is lossy, and has no depth; use {}", name_, format_->name, lossless);
  // The codecs would take other channels for surround, and low-pass one of them.
  const bool takes_ambix = format_->codec == "aac";
  if (sound_.channels <= 2 || (takes_ambix && ambix_ && sound_.channels == kFirstOrderChannels))
    return;
  fail("cannot write {}: {} holds stereo{}, not {}; use {}{}", name_, format_->name,
       takes_ambix ? " or first-order AmbiX" : "", counted(sound_.channels, "channel"), lossless,
       takes_ambix && ambix_ ? ", or make the first order, in a stock graph with --set order=1"
                             : "");
}

Names MediaEncoder::codec_arguments() const {
  if (!format_->codec.empty())
    return {"-c:a", std::string(format_->codec), "-b:a",
            fmt::format("{}k", kKilobitsPerChannel * sound_.channels)};
  // In the order of SampleDepth.
  constexpr std::array kCodecs{"", "pcm_s16le", "pcm_s24le", "pcm_s32le", "pcm_f32le"};
  return {"-c:a", kCodecs[static_cast<int>(sound_.depth)]};
}

void MediaEncoder::require_success() {
  if (child_->succeeded() && !failed_to_write(*child_)) return;
  const std::string complaint = ffmpeg_complaint(*child_);
  const bool misfit =
      complaint.find("codec") != std::string::npos || complaint.find("WebM") != std::string::npos;
  fail("cannot write {}: ffmpeg failed: {}{}", name_,
       complaint.substr(0, complaint.find_last_not_of('.') + 1),
       misfit && sound_.picture ? "; .mkv holds almost any picture" : "");
}

void MediaEncoder::finish() {
  require_success();
  if (!format_->has_boxes()) {
    if (sound_.picture && sound_.picture->rotated)
      doubts_.push_back(
          fmt::format("{} may have lost the picture's rotation; .mp4 and .mov keep it", name_));
    if (ambix_)
      doubts_.push_back(fmt::format("{} cannot say that it is AmbiX, as .mp4 and .mov can", name_));
    return;
  }
  try {
    std::optional<ByteSource> source;
    if (sound_.picture) source.emplace(sound_.picture->file);
    const bool spherical =
        add_spatial_boxes(draft_, ambix_ ? sound_.channels : 0, source ? &*source : nullptr);
    if (sound_.picture && sound_.picture->spherical && !spherical)
      doubts_.push_back(fmt::format(
          "{} has lost the picture's 360-degree metadata; .mp4 and .mkv keep it", name_));
  } catch (const UserError& error) {
    fail("cannot write {}: {}", name_, error.what());
  }
}

}  // namespace earfield
