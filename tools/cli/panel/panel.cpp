#include "tools/cli/panel/panel.h"

#include "engine/io/byte_source.h"
#include "tools/cli/panel/rig_routes.h"
#include "tools/cli/web_files.h"

namespace earfield {
namespace {

constexpr int kMostMonitors = 8;
constexpr int kMonitorPacketsEachSecond = 50;
constexpr int kMostEditBytes = 256 * 1024;

WebFiles panel_files() {
  WebFiles files = pages_at_root("panel", {"camera", "shared"});
  files.merge(web_parts("face_mesh"));
  return files;
}

/// The first two channels as interleaved floats, which a page plays with no decoder.
std::string stereo_packet(ConstRows rows, int channels) {
  std::string packet;
  for (int n = 0; n < rows.width; ++n) {
    for (const int c : {0, std::min(1, channels - 1)})
      packet += little_endian_bytes(std::bit_cast<std::uint32_t>(rows[c][n]), sizeof(float));
  }
  return framed(packet);
}

}  // namespace

Panel::Panel(Show& show, const RigMonitor& monitor, bool editable,
             const WebServer::Options& options, const std::optional<Certificate>& certificate)
    : sound_(kMostMonitors),
      server_(options, certificate,
              {"panel", panel_files(), rig_routes(show, monitor, editable), &sound_,
               editable ? kMostEditBytes : WebServer::Site().most_body_bytes}),
      relay_([this, &feed = show.rig().output_feed(), rate = show.rig().rate(),
              channels = show.rig().graph().processor().outputs()[0].channels](
                 const std::stop_token& stop) {
        RowBuffer rows(feed.channels(), rate / kMonitorPacketsEachSecond);
        while (feed.await(rows.rows(), stop)) {
          if (sound_.readers() > 0) sound_.publish(stereo_packet(rows.rows(), channels));
        }
      }) {}

}  // namespace earfield
