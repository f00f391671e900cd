#include "tools/cli/rig_monitor.h"

#include <fstream>

#include <nlohmann/json.hpp>
#include <unistd.h>

#include "engine/graph/channel_labels.h"
#include "engine/host/realtime_workers.h"
#include "tools/cli/console.h"

namespace earfield {
namespace {

using Json = nlohmann::ordered_json;

constexpr double kSecondsToSettle = 5;
/// An edit that is heard sooner than this needs no word.
constexpr double kQuickSwapSeconds = 1.5;
/// How long a clip stays an alarm.
constexpr double kClipSeconds = 2;

double resident_megabytes() {
  double pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return pages * static_cast<double>(sysconf(_SC_PAGESIZE)) / 1e6;
}

Json port_of(const RemoteControl& remote, bool osc, int listener) {
  for (const RemoteControl::Port& port : remote.ports()) {
    if (port.osc == osc && port.listener == listener)
      return {{"address", port.socket.address()}, {"port", port.socket.port()}};
  }
  return {};
}

Json pose_json(const Pose& pose) {
  const auto [yaw, pitch, roll] = pose.orientation.angles();
  const auto& at = pose.position;
  return {{"yaw", yaw},
          {"pitch", pitch},
          {"roll", roll},
          {"position", at ? Json{at->x, at->y, at->z} : Json()}};
}

Json listeners_of(Rig& rig, const RemoteControl::Status& remote) {
  Json listeners = Json::array();
  for (int i = 0; i < std::ssize(remote.listeners); ++i) {
    const RemoteControl::Tracking& tracking = remote.listeners[i];
    listeners.push_back({{"name", rig.graph().processor().listeners()[i]},
                         {"pose", pose_json(tracking.pose)},
                         {"osc", port_of(rig.remote(), true, i)},
                         {"opentrack", port_of(rig.remote(), false, i)},
                         {"poses", tracking.poses},
                         {"tracker_silences", tracking.silences}});
  }
  return listeners;
}

Json outputs_of(const Processor& processor) {
  Json outputs = Json::array();
  for (const Processor::Output& output : processor.outputs()) {
    const int latency = processor.latency(static_cast<int>(outputs.size()));
    outputs.push_back(
        {{"name", output.name}, {"channels", output.channels}, {"latency_samples", latency}});
  }
  return outputs;
}

}  // namespace

RigMonitor::RigMonitor(Show& show, const MidiPorts* midi)
    : show_(show), rig_(show.rig()), midi_(midi), watch_(rig_), clips_(rig_.input_meters().size()) {
  watch_.follow(rig_.graph().plan());
}

Names RigMonitor::labels() const {
  Names labels(alarms_.size());
  std::ranges::transform(alarms_, labels.begin(), &Alarm::label);
  return labels;
}

void RigMonitor::check_rig(const RemoteControl::Status& remote, double seconds) {
  const auto raise = [this](bool holds, const std::string& label, const std::string& message) {
    if (holds) alarms_.push_back({label, message});
  };
  LiveGraph& graph = rig_.graph();
  raise(rig_.device().lost(), "NO DEVICE",
        "the sound device is lost; plug it in, or restart its server");
  raise(!graph.error().empty(), "BAD EDIT", graph.error());
  raise(!show_.cues().error().empty(), "BAD CUES", show_.cues().error());
  raise(rig_.recording_failed(), "NOT RECORDING", "a recording cannot be written; check the disk");
  const Names& listeners = graph.processor().listeners();
  for (std::size_t i = 0; i < listeners.size(); ++i)
    raise(remote.listeners[i].silent,
          listeners.size() == 1 ? "NO TRACKER" : "NO TRACKER " + listeners[i],
          "the tracker has gone silent, and its last pose is held");
  raise(midi_ != nullptr && midi_->missing(), "NO MIDI", "a source that --midi names is not there");
  if (graph.processor().settle() || graph.player().swapper().fading()) settled_seconds_ = seconds;
  raise(seconds - settled_seconds_ > kQuickSwapSeconds, "WARMING UP",
        "the new graph is not heard yet");
}

void RigMonitor::check_sound(double seconds) {
  watch_.follow(rig_.graph().plan());
  for (const std::vector<Alarm>& found : {rig_.graph().processor().alarms(), watch_.alarms()}) {
    for (const Alarm& alarm : found) {
      if (alarm.lasts) alarms_.push_back(alarm);
      if (faults_.emplace(alarm.label, alarm.message).second) print_warning(alarm.message);
    }
  }
  std::vector<int> clipping;
  for (int c = 0; c < std::ssize(clips_); ++c) {
    if (const std::int64_t count = rig_.input_meters().clips(c); count != clips_[c].first)
      clips_[c] = {count, seconds};
    if (clips_[c].first > 0 && seconds - clips_[c].second < kClipSeconds) clipping.push_back(c);
  }
  if (!clipping.empty())
    alarms_.push_back({"CLIPPING", fmt::format("the input reaches full scale on {}; lower its gain",
                                               listed_channels(clipping))});
}

std::string RigMonitor::update(const std::vector<Alarm>& more) {
  Player& player = rig_.graph().player();
  const Player::Levels levels = player.take_levels();
  extremes_ = {std::max(extremes_.input_peak, levels.input_peak),
               std::max(extremes_.output_peak, levels.output_peak),
               std::min(extremes_.least_limiter_gain, levels.least_limiter_gain)};
  const double seconds = static_cast<double>(rig_.frames()) / rig_.rate();
  most_megabytes_ = std::max(most_megabytes_, resident_megabytes());
  if (seconds < kSecondsToSettle) first_megabytes_ = most_megabytes_;

  const RemoteControl::Status remote = rig_.remote().status();
  load_ = rig_.load().take_peak();
  alarms_.clear();
  check_rig(remote, seconds);
  check_sound(seconds);
  alarms_.insert(alarms_.end(), more.begin(), more.end());
  if (player.muted()) alarms_.push_back({"MUTED", "the output is muted"});
  if (levels.least_limiter_gain < 0.95F)
    alarms_.push_back({"LIMITING", "the limiter is holding peaks down; lower a gain"});
  const auto [yaw, pitch, roll] = remote.listeners[0].pose.orientation.angles();
  const auto whole = static_cast<int>(seconds);
  return fmt::format(
      "{}{}:{:02} in {:4.0f} out {:4.0f} dB  ypr {:4} {:3} {:3}  load {:2.0f}%  xruns {}  {:.1f} "
      "ms",
      joined(labels(), " ") + (alarms_.empty() ? "" : " "), whole / 60, whole % 60,
      ChannelMeters::decibels_of(levels.input_peak), ChannelMeters::decibels_of(levels.output_peak),
      std::lround(yaw), std::lround(pitch), std::lround(roll), 100 * load_, rig_.xruns(),
      1000.0 * (player.latency() + rig_.device().latency()) / rig_.rate());
}

std::string RigMonitor::report() {
  update();
  const Player& player = rig_.graph().player();
  const DeviceKeeper& device = rig_.device();
  const RemoteControl::Status remote = rig_.remote().status();
  const Wiring& input = device.request().input;
  const LoadMeter& load = rig_.load();
  const auto* helpers = dynamic_cast<const RealtimeWorkers*>(&player.workers());
  std::int64_t poses = 0;
  int silences = 0;
  for (const RemoteControl::Tracking& tracking : remote.listeners) {
    poses += tracking.poses;
    silences += tracking.silences;
  }
  const Json report{{"earfield", 1},
                    {"api", device.request().api()},
                    {"device", device.request().output.device.name},
                    {"input_device", input.count() == 0 ? Json() : Json(input.device.name)},
                    {"rate", rig_.rate()},
                    {"period", device.period()},
                    {"frames", rig_.frames()},
                    {"latency_samples", player.latency()},
                    {"latency_ms", 1000.0 * player.latency() / rig_.rate()},
                    {"graph_latency_samples", player.graph_latency()},
                    {"device_latency_samples", device.latency()},
                    {"callbacks", load.count()},
                    {"load",
                     {{"mean", load.mean()},
                      {"median", load.quantile(0.5)},
                      {"p99", load.quantile(0.99)},
                      {"p999", load.quantile(0.999)},
                      {"max", load.quantile(1)}}},
                    {"items_on_helper_threads", helpers == nullptr ? 0 : helpers->items_helped()},
                    {"xruns", rig_.xruns()},
                    {"dropped_frames", device.link().dropped_frames()},
                    {"device_losses", rig_.device_losses()},
                    {"input_peak_db", ChannelMeters::decibels_of(extremes_.input_peak)},
                    {"output_peak_db", ChannelMeters::decibels_of(extremes_.output_peak)},
                    {"limiter_gain_db", ChannelMeters::decibels_of(extremes_.least_limiter_gain)},
                    {"wild_samples", player.wild_samples()},
                    {"faults", faults_},
                    {"pose", pose_json(remote.listeners[0].pose)},
                    {"osc", port_of(rig_.remote(), true, 0)},
                    {"opentrack", port_of(rig_.remote(), false, 0)},
                    {"listeners", listeners_of(rig_, remote)},
                    {"outputs", outputs_of(rig_.graph().processor())},
                    {"messages",
                     {{"poses", poses},
                      {"controls", remote.controls},
                      {"malformed", remote.malformed},
                      {"refused", remote.refused}}},
                    {"tracker_silences", silences},
                    {"swaps", rig_.graph().swaps()},
                    {"failed_swaps", rig_.graph().failed_swaps()},
                    {"recording_failed", rig_.recording_failed()},
                    {"frames_lost_to_disk", rig_.frames_lost_to_disk()},
                    {"memory_mb", {{"settled", first_megabytes_}, {"most", most_megabytes_}}}};
  return report.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace earfield
