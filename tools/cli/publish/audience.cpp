#include "tools/cli/publish/audience.h"

#include <nlohmann/json.hpp>

#include "tools/cli/web_files.h"

namespace earfield {
namespace {

constexpr int kMostListeners = 50;
constexpr int kRelayFrames = 256;

}  // namespace

Audience::Audience(Rig& rig, TransportOptions transport, const WebServer::Options& options,
                   const std::optional<Certificate>& certificate, Warn warn)
    : rig_(rig), transport_(transport), warn_(std::move(warn)), sound_(kMostListeners) {
  load_graph();
  server_.emplace(options, certificate,
                  WebServer::Site{"audience", listener_site(), routes(), &sound_});
  relay_ = std::jthread([this](const std::stop_token& stop) { relay(stop); });
}

std::vector<WebServer::Route> Audience::routes() {
  const auto file = [this](const char* name, const char* type, const std::string& contents) {
    return WebServer::Route{WebServer::Route::Method::get, fmt::format("/{}/{}", kSiteFolder, name),
                            type, [this, &contents](const std::string& /*body*/) {
                              const std::lock_guard lock(files_mutex_);
                              return contents;
                            }};
  };
  return {file("field.json", "application/json", field_),
          file("live/hrirs.bin", "application/octet-stream", hrirs_)};
}

double Audience::delay() const {
  return 1.0 * analysis_->latency() / rig_.rate() +
         1.0 * (OpusPacker::kFrames + OpusPacker::kDelay) / OpusPacker::kRate;
}

void Audience::load_graph() {
  const TransportGraph cut =
      TransportGraph::cut(rig_.graph().processor().graph(), transport_.ambix_order);
  PlanRequest request = rig_.graph().request();
  request.lanes = 1;
  request.metered = false;
  auto fresh =
      std::make_unique<Processor>(cut.analysis, request, PlayerOptions{.period = kRelayFrames});
  TransportFormat format(cut, fresh->plan());
  // The running analysis keeps its clock and its state, if it can.
  const bool same_channels = programme_ && programme_->format.channels == format.channels &&
                             programme_->format.decoder == format.decoder;
  const auto next = same_channels ? analysis_->build(cut.analysis) : nullptr;
  // A packet can say where sources have gone.
  if (same_channels) format.places = programme_->format.places;
  std::unique_ptr<Programme> programme;
  if (!programme_ || programme_->format != format) {
    TransportPacker packer(format, rig_.rate(), transport_.kilobits,
                           [this](const std::string& packet) { sound_.publish(packet); });
    programme = std::make_unique<Programme>(Programme{std::move(format), std::move(packer)});
  }

  const std::scoped_lock lock(mutex_, files_mutex_);
  if (next) {
    analysis_->swap_to(cut.analysis, next);
  } else {
    analysis_ = std::move(fresh);
  }
  if (!programme) return;
  programme_ = std::move(programme);
  hrirs_ = programme_->format.hrirs;
  // With the hash in it, a page can tell from this file alone whether anything has changed.
  field_ = programme_->format.json({{"title", "Live"},
                                    {"media", "live"},
                                    {"live", std::to_string(std::hash<std::string>()(hrirs_))}});
  sound_.dismiss_readers();
}

void Audience::follow_graph() {
  try {
    load_graph();
    outdated_ = false;
  } catch (const UserError& error) {
    outdated_ = true;
    warn_(fmt::format("the audience still hears the old graph: {}", error.what()));
  }
}

void Audience::follow_controls() {
  const auto wanted = rig_.graph().processor().parameters();
  for (const auto& [name, declaration, value] : analysis_->parameters()) {
    const auto same = std::ranges::find(wanted, name, &Processor::LiveParameter::name);
    if (same != wanted.end() && same->declaration == declaration && same->value != value)
      analysis_->set(name, same->value);
  }
  analysis_->player().mute(rig_.graph().player().muted());
  analysis_->player().set_clock_offset(rig_.graph().player().clock_offset());
  const std::lock_guard lock(mutex_);
  analysis_->settle();
  if (rig_.input_feed().lost_frames() > 0 && !std::exchange(warned_of_loss_, true))
    warn_("the audience's sound has gaps, since its analysis cannot keep up; try --ambix 1");
}

void Audience::relay(const std::stop_token& stop) {
  RowBuffer in(rig_.input_feed().channels(), kRelayFrames);
  RowBuffer out;
  while (rig_.input_feed().await(in.rows(), stop)) {
    const Objects objects = rig_.desk().objects();
    const std::lock_guard lock(mutex_);
    Player& player = analysis_->player();
    if (out.count() != player.outputs()) out = RowBuffer(player.outputs(), kRelayFrames);
    player.steer({objects});
    analysis_->process(in.rows(), out.rows());
    if (sound_.readers() > 0)
      programme_->packer.push(out.rows(), player.swapper().playing(),
                              std::max<std::int64_t>(player.ticks_played() - 1, 0));
  }
}

}  // namespace earfield
