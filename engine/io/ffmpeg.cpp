#include "engine/io/ffmpeg.h"

#include <algorithm>
#include <system_error>
#include <utility>

#include "engine/graph/yaml.h"
#include "engine/io/byte_source.h"

namespace earfield {
namespace {

std::string probed_text(const Value& map, std::string_view key) {
  const Value* value = map.find(key);
  return value != nullptr ? value->text : "";
}

double probed_number(const Value& map, std::string_view key) {
  return std::clamp(parse_number(probed_text(map, key)).value_or(0), -1e9, 1e9);
}

}  // namespace

std::unique_ptr<ChildProcess> start_ffmpeg(const std::string& program, const Names& arguments,
                                           ChildProcess::Pipe pipe, const std::string& task) {
  Names command{program, "-v", "error"};
  command.insert(command.end(), arguments.begin(), arguments.end());
  try {
    return std::make_unique<ChildProcess>(command, pipe);
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::no_such_file_or_directory)
      fail("cannot {}: {} does not start: {}", task, program, error.code().message());
    throw FfmpegMissing(
        fmt::format("cannot {}: that format takes ffmpeg, and there is no '{}' in PATH; on Debian "
                    "or Ubuntu, run 'sudo "
                    "apt install ffmpeg'",
                    task, program));
  }
}

std::string ffmpeg_file(const std::filesystem::path& path) { return "file:" + path.string(); }

Names ffmpeg_input(const std::filesystem::path& path) {
  return {"-protocol_whitelist", "file", "-i", ffmpeg_file(path)};
}

std::string ffmpeg_complaint(const ChildProcess& child) {
  const Names lines = child.complaints();
  if (lines.empty()) return "";
  // As in "[mp3 @ 0x55d0] Header missing", or "file:a.mp4: Invalid data".
  const std::string& line = lines[0];
  if (line.starts_with('[') && line.find("] ") != std::string::npos)
    return line.substr(line.find("] ") + 2);
  const std::size_t cause = line.rfind(": ");
  return line.starts_with("file:") && cause != std::string::npos ? line.substr(cause + 2) : line;
}

bool failed_to_write(const ChildProcess& child) {
  return std::ranges::any_of(child.complaints(), [](const std::string& line) {
    return line.starts_with("Error writing") || line.starts_with("Error closing") ||
           line.starts_with("av_interleaved_write_frame");
  });
}

MediaTracks MediaTracks::of(const std::filesystem::path& path, const std::string& name) {
  Names arguments = ffmpeg_input(path);
  arguments.insert(
      arguments.end(),
      {"-of", "json", "-show_entries",
       "stream=codec_type,channels,sample_rate,channel_layout,start_time,duration,width,height,"
       "color_space:"
       "stream_disposition=attached_pic:stream_side_data=projection,rotation,type:"
       "format=start_time,duration"});
  const auto child = start_ffmpeg("ffprobe", arguments, ChildProcess::Pipe::output, "read " + name);
  const std::string json = ByteSource(child->take_pipe(), name).peek(0, 1 << 20);
  if (!child->succeeded())
    fail("cannot read {} as sound: it is damaged, or of no known format (ffmpeg: {})", name,
         ffmpeg_complaint(*child));
  Value report = parse_yaml(json, Location::in("ffprobe's report on " + name));
  const Value format = report.take("format");
  MediaTracks tracks;
  for (Value& stream : report.take("streams").items) {
    const std::string type = probed_text(stream, "codec_type");
    const bool timed = probed_number(stream, "duration") > 0;
    const double duration = probed_number(timed ? stream : format, "duration");
    if (type == "video" && probed_number(stream.take("disposition"), "attached_pic") == 0) {
      if (!std::exchange(tracks.has_picture, true)) {
        tracks.width = static_cast<int>(probed_number(stream, "width"));
        tracks.height = static_cast<int>(probed_number(stream, "height"));
        tracks.picture_duration = duration;
        tracks.colour_space = probed_text(stream, "color_space");
      }
      for (const Value& data : stream.take("side_data_list").items) {
        if (data.find("projection") != nullptr) tracks.projection = probed_text(data, "projection");
        tracks.rotated = tracks.rotated || probed_number(data, "rotation") != 0;
        if (data.find("type") != nullptr) tracks.stereo = probed_text(data, "type");
      }
    }
    if (type != "audio") continue;
    tracks.sounds.push_back({static_cast<int>(probed_number(stream, "channels")),
                             static_cast<int>(probed_number(stream, "sample_rate")),
                             probed_text(stream, "channel_layout"),
                             std::max(0.0, std::max(0.0, probed_number(stream, "start_time")) -
                                               probed_number(format, "start_time")),
                             duration});
  }
  return tracks;
}

}  // namespace earfield
