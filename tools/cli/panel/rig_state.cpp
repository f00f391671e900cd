#include "tools/cli/panel/rig_state.h"

#include <nlohmann/json.hpp>

#include "tools/cli/panel/graph_state.h"

namespace earfield {
namespace {

using Json = nlohmann::ordered_json;

Json place_of(const std::optional<Vec3>& place) { return place ? json_of(*place) : Json(); }

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

Json angles_of(YawPitchRoll angles) {
  return {{"yaw", angles.yaw}, {"pitch", angles.pitch}, {"roll", angles.roll}};
}

Json pose_of(const Pose& pose) {
  Json json = angles_of(pose.orientation.angles());
  json["position"] = place_of(pose.position);
  return json;
}

Json meters_of(const ChannelMeters& meters) {
  Json all = Json::array();
  for (int c = 0; c < meters.size(); ++c)
    all.push_back({{"level_db", to_places(meters.decibels(c), 1)}, {"clipped", meters.clipped(c)}});
  return all;
}

Json inputs_of(Rig& rig, const RigMonitor& monitor) {
  Json inputs = meters_of(rig.input_meters());
  const PluggedArray& array = monitor.array();
  for (std::size_t m = 0; m < array.channels.size(); ++m) {
    Json& input = inputs[array.channels[m]];
    input["microphone"] = array.numbers[m];
    for (const Alarm& alarm : monitor.alarms()) {
      if (alarm.label.ends_with(fmt::format(" MIC {}", array.numbers[m])))
        input["fault"] = alarm.label;
    }
  }
  return inputs;
}

Json play_of(Rig& rig) {
  const PlayedFile* file = rig.played_file();
  if (file == nullptr) return {};
  return {{"seconds", rig.play_seconds()},
          {"length", file->length()},
          {"playing", file->playing()},
          {"looping", file->looping()}};
}

Json tracker_of(Rig& rig, const RemoteControl::Status& remote) {
  Json ports = Json::array();
  for (const RemoteControl::Port& port : rig.remote().ports()) {
    if (port.listener == 0)
      ports.push_back(fmt::format("{} on {} port {}", port.osc ? "OSC" : "opentrack",
                                  port.socket.address(), port.socket.port()));
  }
  const RemoteControl::Tracking& first = remote.listeners[0];
  return {{"sender", first.sender},
          {"angles", angles_of(first.arriving)},
          {"poses", first.poses},
          {"complaint", remote.complaint},
          {"ports", ports}};
}

Json cues_of(Show& show) {
  // Most cues share a graph, and comparing one goes to the disk.
  std::map<std::tuple<std::string, std::optional<std::string>, Names>, bool> compared;
  const auto swaps = [&](const YamlSource& graph) {
    const auto [entry, is_new] = compared.try_emplace({graph.name, graph.text, graph.settings});
    if (is_new) entry->second = !show.rig().graph().plays(graph);
    return entry->second;
  };
  Json cues = Json::array();
  for (const Cue& cue : show.cues().list().cues)
    cues.push_back({{"number", cue.number},
                    {"name", cue.name},
                    {"fade", cue.fade_seconds},
                    {"has_graph", cue.graph.has_value()},
                    {"swaps", cue.graph && swaps(*cue.graph)}});
  return cues;
}

Json midi_of(Show& show, const MidiPorts* ports) {
  if (ports == nullptr) return {};
  const MidiControl::Status status = show.midi().status();
  Json knobs = Json::array();
  for (const auto& [binding, waiting_at] : status.knobs)
    knobs.push_back({{"control", binding.control},
                     {"knob", binding.knob.label()},
                     {"waiting_at", or_null(waiting_at)}});
  return {{"sources", ports->connected()},
          {"heard", status.heard},
          {"learning", status.learning},
          {"knobs", knobs}};
}

Json offers_of(const Offers& offers) {
  Json all = Json::array();
  for (const Offers::Offer& offer : offers.all())
    all.push_back(
        {{"key", offer.key}, {"labels", offer.labels}, {"chosen", or_null(offers.chosen(offer))}});
  return all;
}

}  // namespace

std::string rig_state(Show& show, const RigMonitor& monitor, bool editable) {
  Rig& rig = show.rig();
  LiveGraph& graph = rig.graph();
  const Plan& plan = graph.plan();
  const RemoteControl::Status remote = rig.remote().status();
  const std::vector<Desk::Reading> readings = rig.desk().readings();
  const Scenery scenery = plan.scenery();
  const StreamRequest& devices = rig.device().request();
  const Show::Notice notice = show.notice();
  Json loudspeakers = Json::array();
  for (const Vec3 position : scenery.loudspeakers) loudspeakers.push_back(json_of(position));
  Json listeners = Json::array();
  for (const std::string& name : plan.listeners) {
    const Json pose = pose_of(remote.listeners[listeners.size()].pose);
    listeners.push_back({{"name", name}, {"pose", pose}});
  }
  Json causes = Json::array();
  for (const Alarm& alarm : monitor.alarms()) causes.push_back(alarm.message);

  const Json state{
      {"earfield", 1},
      {"seconds", static_cast<double>(rig.frames()) / rig.rate()},
      {"latency_ms", 1000.0 * (graph.player().latency() + rig.device().latency()) / rig.rate()},
      {"rate", rig.rate()},
      {"has_device", devices.api() != kNoSoundSystem},
      {"device", devices.output.device.name},
      {"input_device", devices.input.device.name},
      {"load", monitor.load()},
      {"xruns", rig.xruns()},
      {"alarms", monitor.labels()},
      {"causes", causes},
      {"notice", {{"text", notice.text}, {"count", notice.count}}},
      {"reload_error", graph.error()},
      {"edits", graph.swaps() + graph.failed_swaps()},
      {"editable", editable},
      {"muted", graph.player().muted()},
      {"recording", rig.takes().name()},
      {"play", play_of(rig)},
      {"inputs", inputs_of(rig, monitor)},
      {"outputs", meters_of(rig.output_meters())},
      {"cue", show.cue()},
      {"cues", cues_of(show)},
      {"cue_file", show.cues().path().filename().string()},
      {"midi", midi_of(show, monitor.midi())},
      {"offers", offers_of(show.offers())},
      {"pose", pose_of(remote.listeners[0].pose)},
      {"listeners", listeners},
      {"tracker", tracker_of(rig, remote)},
      {"seat", place_of(scenery.seat)},
      {"room", place_of(scenery.room)},
      {"loudspeakers", loudspeakers},
      {"sounds", sounds_of(plan)},
      {"talkers", talkers_of(scenery)},
      {"objects", objects_of(plan, readings, rig.desk().objects().origin)},
      {"nodes", nodes_of(plan, readings)}};
  return state.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace earfield
