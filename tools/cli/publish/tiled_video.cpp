#include "tools/cli/publish/tiled_video.h"

#include <nlohmann/json.hpp>

#include "engine/io/byte_source.h"
#include "engine/io/pending_file.h"
#include "tools/cli/console.h"
#include "tools/cli/interrupts.h"

namespace earfield {
namespace {

/// Its middle, and how far it reaches from side to side, in degrees.
struct Tile {
  int yaw;
  int pitch;
  int width;
};

constexpr int kTileHeight = 90;
/// A view of 90 degrees, with room to turn halfway to the next tile and a little more.
constexpr int kTileWidth = 144;
constexpr int kWidestSphere = 7680;
constexpr int kWidestCoarseSphere = 1280;
constexpr int kSegmentSeconds = 2;

/// Towards the poles a view spans more longitude, which needs fewer pixels.
std::vector<Tile> tiles() {
  std::vector<Tile> all;
  for (int yaw = -180; yaw < 180; yaw += 45) {
    all.push_back({yaw, 0, kTileWidth});
    if (yaw % 90 == 0) all.insert(all.end(), {{yaw, 45, 216}, {yaw, -45, 216}});
  }
  return all;
}

/// With no B-frames a segment starts at its nominal time.
Names dash_output(const std::string& label, const std::filesystem::path& folder, double seconds) {
  const bool coarse = label == "sphere";
  make_folder(folder / label);
  return {"-map",
          "[" + label + "]",
          "-t",
          fmt::format("{:.3f}", seconds),
          "-c:v",
          "libx264",
          "-preset",
          "veryfast",
          "-crf",
          coarse ? "28" : "23",
          "-maxrate",
          coarse ? "500k" : "4M",
          "-bufsize",
          coarse ? "1M" : "8M",
          "-bf",
          "0",
          "-g",
          "1000",
          "-sc_threshold",
          "0",
          "-force_key_frames",
          fmt::format("expr:gte(t,n_forced*{})", kSegmentSeconds),
          "-threads",
          "1",
          "-f",
          "dash",
          "-seg_duration",
          fmt::format("{}", kSegmentSeconds - 0.1),
          ffmpeg_file(folder / label / "stream.mpd")};
}

/// Passes on ffmpeg's reports until it ends.
void follow_progress(ChildProcess& ffmpeg, double seconds, const Progress& progress) {
  constexpr std::string_view kKey = "out_time_us=";
  ByteSource reports(ffmpeg.take_pipe(), "ffmpeg's progress");
  std::string line;
  char next = 0;
  for (std::int64_t offset = 0; reports.read(offset, {&next, 1}) == 1; ++offset) {
    throw_if_interrupted();
    line += next;
    if (next != '\n') continue;
    if (line.starts_with(kKey))
      progress("Coding the video",
               parse_number(trimmed(line).substr(kKey.size())).value_or(0) / 1e6 / seconds);
    line.clear();
  }
}

}  // namespace

TiledVideo::TiledVideo(Picture picture)
    : picture_(std::move(picture)),
      tracks_(MediaTracks::of(picture_.file, picture_.file.string())),
      width_(tracks_.width / (tracks_.stereo.starts_with("side by side") ? 2 : 1)),
      height_(tracks_.height / (tracks_.stereo == "top and bottom" ? 2 : 1)) {
  if (width_ == 0 || height_ == 0) fail("{} has no picture in it", picture_.file.string());
  if (tracks_.spherical() && tracks_.projection != "equirectangular")
    fail(
        "the projection of {} is '{}', not a whole equirectangular sphere; convert it with "
        "ffmpeg's filter v360",
        picture_.file.string(), tracks_.projection);
}

bool TiledVideo::is_spherical() const {
  return tracks_.spherical() || std::abs(width_ - 2 * height_) <= width_ / 50;
}

// Two spheres side by side let a tile cross the seam behind the viewer. With a width that is a
// multiple of 80, every tile's edge falls on an even pixel.
std::string TiledVideo::filter_graph() const {
  const int width = std::clamp((width_ + 40) / 80 * 80, 320, kWidestSphere);
  const int coarse = std::min(kWidestCoarseSphere, width / 12 * 4);
  const auto pixels = [&](int angle) { return width * angle / 360; };
  // Browsers guess a colour matrix each in their own way, unless it is BT.709 and says so.
  const char* matrix = !tracks_.colour_space.empty() ? "auto" : height_ < 720 ? "bt601" : "bt709";
  // A single frame has no length, and a player would not show it.
  const char* still = seconds() < 1 ? "tpad=stop_mode=clone:stop_duration=1," : "";
  std::string labels;
  std::string crops;
  for (int index = 0; const Tile& tile : tiles()) {
    labels += fmt::format("[twice{}]", index);
    crops += fmt::format(";[twice{0}]crop={1}:{2}:{3}:{4},scale={5}:{2},setsar=1[tile{0}]", index++,
                         pixels(tile.width), pixels(kTileHeight),
                         pixels((540 - tile.yaw - tile.width / 2) % 360),
                         pixels(90 - tile.pitch - kTileHeight / 2), pixels(kTileWidth));
  }
  return fmt::format(
      "[0:V:0]crop={}:{}:0:0,scale={}:{}:in_color_matrix={}:out_color_matrix=bt709:out_range=tv,"
      "format=yuv420p,setsar=1,setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709,"
      "{}split=3[whole][first][second];"
      "[whole]scale={}:{}[sphere];[first][second]hstack,split={}{}{}",
      width_, height_, width, width / 2, matrix, still, coarse, coarse / 2, tiles().size(), labels,
      crops);
}

nlohmann::ordered_json TiledVideo::write(const std::filesystem::path& folder, double sound_seconds,
                                         const Progress& progress) const {
  const double seconds = picture_.sound_start + sound_seconds;
  Names arguments{"-nostdin", "-progress", "pipe:1", "-vsync", "cfr"};
  const auto add = [&](const Names& more) {
    std::ranges::copy(more, std::back_inserter(arguments));
  };
  add(ffmpeg_input(picture_.file));
  add({"-filter_complex", filter_graph()});
  add(dash_output("sphere", folder, seconds));
  nlohmann::ordered_json description{{"sound_start", picture_.sound_start}};
  for (int index = 0; const Tile& tile : tiles()) {
    add(dash_output(fmt::format("tile{}", index++), folder, seconds));
    description["tiles"].push_back(
        {{"yaw", tile.yaw}, {"pitch", tile.pitch}, {"width", tile.width}, {"height", kTileHeight}});
  }
  // Of a transport stream, ffmpeg counts time from the first of the tracks that it uses.
  if (!tracks_.sounds.empty()) add({"-map", "0:a", "-c", "copy", "-t", "0.001", "-f", "null", "-"});

  const std::string task = "publish " + picture_.file.string();
  const auto ffmpeg = start_ffmpeg("ffmpeg", arguments, ChildProcess::Pipe::output, task);
  follow_progress(*ffmpeg, seconds, progress);
  if (!ffmpeg->succeeded() || failed_to_write(*ffmpeg) ||
      !exists(folder / "sphere/chunk-stream0-00001.m4s"))
    fail("cannot {}: ffmpeg failed: {}", task, ffmpeg_complaint(*ffmpeg));
  if (const std::string complaint = ffmpeg_complaint(*ffmpeg); !complaint.empty())
    print_warning(fmt::format("{} may be damaged (ffmpeg: {})", picture_.file.string(), complaint));
  return description;
}

}  // namespace earfield
