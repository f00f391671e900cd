// Video and all else that ffmpeg knows. It gives float WAV, with no remixing or resampling.

#include <algorithm>

#include "engine/graph/channel_labels.h"
#include "engine/io/mp4_spatial.h"
#include "engine/io/sound_decoder.h"

namespace earfield {
namespace {

using MediaTrack = MediaTracks::Track;

/// As from a camera that gives each microphone a track.
bool is_track_per_channel(const std::vector<MediaTrack>& sounds) {
  return sounds.size() > 1 && std::ranges::all_of(sounds, [&](const MediaTrack& track) {
           return track.channels == 1 && track.rate == sounds[0].rate &&
                  std::abs(track.start - sounds[0].start) < 1e-3 &&
                  std::abs(track.duration - sounds[0].duration) < 0.05;
         });
}

/// For what WAV's channel mask cannot say.
Names labels_of_layout(const MediaTrack& track) {
  if (track.layout == "22.2") return speakers_in_layout(track.layout);
  if (!track.layout.starts_with("ambisonic")) return {};
  const int side = static_cast<int>(std::sqrt(track.channels));
  Names labels(track.channels);
  for (int c = 0; c < side * side; ++c) labels[c] = ambisonic_label("ambix", c);
  return labels;
}

class FfmpegDecoder final : public SoundDecoder {
 public:
  explicit FfmpegDecoder(ByteSource& bytes) : name_(bytes.name()) {
    const std::filesystem::path path = bytes.shared_path();
    const MediaTracks tracks = MediaTracks::of(path, name_);
    const std::vector<MediaTrack>& sounds = tracks.sounds;
    if (sounds.empty()) fail("{} has no sound in it", name_);
    const std::optional<SpatialAudioTrack> spatial = find_spatial_audio(bytes);
    const bool merged = is_track_per_channel(sounds);
    const auto chosen =
        spatial && spatial->track < std::ssize(sounds)
            ? spatial->track
            : std::ranges::max_element(sounds, {}, &MediaTrack::channels) - sounds.begin();
    const MediaTrack& track = sounds[chosen];
    // A picture goes on through a dropout, so that is filled with silence.
    const std::string filter =
        tracks.has_picture ? "aresample=async=1:min_hard_comp=0.02" : "anull";
    start(path, merged ? Names{"-filter_complex",
                               fmt::format("amerge=inputs={},{}", sounds.size(), filter)}
                       : Names{"-map", fmt::format("0:a:{}", chosen), "-af", filter});

    facts.frames = std::llround(track.duration * facts.rate);
    if (tracks.has_picture)
      facts.picture = Picture{path, track.start, tracks.spherical(), tracks.rotated};
    if (const Names labels = spatial ? spatial->labels : labels_of_layout(track);
        merged || !labels.empty())
      facts.labels = labels;
    if (merged) {
      facts.doubts.push_back(fmt::format("{} has {} mono tracks, which are taken as its channels",
                                         name_, sounds.size()));
    } else if (sounds.size() > 1) {
      facts.doubts.push_back(fmt::format(
          "{} has {} sound tracks, and number {} is read; for number {}, pipe in 'ffmpeg -i FILE "
          "-map 0:a:{} -c:a pcm_f32le -f wav -'",
          name_, sounds.size(), chosen + 1, chosen == 0 ? 2 : 1, chosen == 0 ? 1 : 0));
    }
  }

  int decode(std::span<float> samples) override {
    const int frames = pcm_->decode(samples);
    if (frames > 0 || std::exchange(ended_, true)) return frames;
    if (!child_->succeeded()) refuse();
    if (const std::string complaint = ffmpeg_complaint(*child_); !complaint.empty())
      facts.doubts.push_back(
          fmt::format("{} is damaged, and sound may be missing (ffmpeg: {})", name_, complaint));
    return 0;
  }

 private:
  void start(const std::filesystem::path& path, const Names& choice) {
    // It is to fail, not to remix, if the channels change on the way.
    Names arguments{"-nostdin", "-guess_layout_max", "0", "-reinit_filter", "0"};
    for (const Names& part :
         {ffmpeg_input(path), choice,
          Names{"-vn", "-map_metadata", "-1", "-c:a", "pcm_f32le", "-f", "wav", "-"}})
      arguments.insert(arguments.end(), part.begin(), part.end());
    child_ = start_ffmpeg("ffmpeg", arguments, ChildProcess::Pipe::output, "read " + name_);
    pcm_ = open_pcm(pipe_.emplace(child_->take_pipe(), name_));
    if (!pcm_) refuse();
    facts = pcm_->facts;
  }

  [[noreturn]] void refuse() {
    pipe_.reset();
    child_->succeeded();
    const std::string complaint = ffmpeg_complaint(*child_);
    if (complaint.find("on the fly") != std::string::npos)
      fail(
          "{} changes its rate or its channels part of the way through; choose one layout, as in "
          "'ffmpeg -i FILE -ac 6 whole.wav'",
          name_);
    fail("cannot read {}: ffmpeg failed{}{}", name_, complaint.empty() ? "" : ": ", complaint);
  }

  std::string name_;
  std::unique_ptr<ChildProcess> child_;
  std::optional<ByteSource> pipe_;
  std::unique_ptr<SoundDecoder> pcm_;
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<SoundDecoder> open_with_ffmpeg(ByteSource& bytes) {
  return std::make_unique<FfmpegDecoder>(bytes);
}

}  // namespace earfield
