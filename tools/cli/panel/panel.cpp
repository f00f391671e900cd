#include "tools/cli/panel/panel.h"

#include "engine/io/byte_source.h"
#include "tools/cli/web_files.h"

namespace earfield {
namespace {

constexpr int kMostMonitors = 8;
constexpr int kMonitorPacketsEachSecond = 50;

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

Panel::Panel(Rig& rig, std::vector<WebServer::Route> routes, const WebServer::Options& options,
             const std::optional<Certificate>& certificate)
    : sound_(kMostMonitors),
      server_(options, certificate, {"panel", panel_files(), std::move(routes), &sound_}),
      relay_(
          [this, &feed = rig.output_feed(), rate = rig.rate(),
           channels = rig.graph().processor().outputs()[0].channels](const std::stop_token& stop) {
            RowBuffer rows(feed.channels(), rate / kMonitorPacketsEachSecond);
            while (feed.await(rows.rows(), stop)) {
              if (sound_.readers() > 0) sound_.publish(stereo_packet(rows.rows(), channels));
            }
          }) {}

}  // namespace earfield
