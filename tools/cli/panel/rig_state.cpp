#include "tools/cli/panel/rig_state.h"

#include <map>

#include <nlohmann/json.hpp>

namespace earfield {

namespace {

using Json = nlohmann::ordered_json;

double to_places(double value, int places) {
  return std::round(value * std::pow(10, places)) / std::pow(10, places);
}

Json json_of(Vec3 v) { return {to_places(v.x, 3), to_places(v.y, 3), to_places(v.z, 3)}; }
Json json_of(const std::optional<Vec3>& v) { return v ? json_of(*v) : Json(); }
Json json_of(YawPitchRoll angles) {
  return {{"yaw", angles.yaw}, {"pitch", angles.pitch}, {"roll", angles.roll}};
}

Json json_of(const Pose& pose) {
  Json json = json_of(pose.orientation.angles());
  json["position"] = json_of(pose.position);
  return json;
}

/// In dB of full scale: that of the sine that would give this peak.
double level_of(float peak, const Stream& stream) {
  double amplitude =
      stream.domain == Domain::time || stream.domain == Domain::spectrum ? peak : std::sqrt(peak);
  if (stream.domain != Domain::time) amplitude *= std::numbers::pi / stream.framing.window;
  return to_places(20 * std::log10(std::max(amplitude, 1e-6)), 1);
}

Json controls_of(const Step& step) {
  Json controls = Json::array();
  for (const Parameter* parameter : step.live_parameters()) {
    const char* form = parameter->form == Form::flag
                           ? "flag"
                           : (parameter->form == Form::choice
                                  ? "choice"
                                  : (parameter->form == Form::integer ? "integer" : "number"));
    controls.push_back({{"name", parameter->name},
                        {"form", form},
                        {"value", step.live_value(*parameter)},
                        {"least", parameter->least},
                        {"most", parameter->most},
                        {"unit", standard_unit(parameter->measure)},
                        {"choices", parameter->choices},
                        {"help", parameter->help}});
  }
  return controls;
}

/// The engine's own delays and the ports of subgraphs are not worth a line.
bool is_shown(const Step& step) {
  const bool inner_port = step.type().boundary != NodeType::Boundary::none &&
                          step.name().find('.') != std::string::npos;
  return !inner_port && step.name().find('/') == std::string::npos;
}

Json nodes_of(const Plan& plan) {
  Json nodes = Json::array();
  std::map<const Edge*, std::string> origins;
  for (const auto& step : plan.steps) {
    Names inputs;
    for (const auto& edge : step->inputs()) {
      if (origins.contains(edge.get())) inputs.push_back(origins[edge.get()]);
    }
    for (const auto& edge : step->outputs())
      origins[edge.get()] = is_shown(*step) || inputs.empty() ? step->name() : inputs[0];
    if (!is_shown(*step)) continue;
    const Edge& out = *step->outputs()[0];
    const StepMeter::Reading& reading = step->meter()->read();
    nodes.push_back({{"name", step->name()},
                     {"type", step->type().name},
                     {"inputs", inputs},
                     {"channels", out.stream().size()},
                     {"gives", describe(out.stream())},
                     {"level_db", level_of(std::ranges::max(reading.peaks), out.stream())},
                     {"load", to_places(reading.load, 5)},
                     {"latency_ms", to_places(1000 * out.latency() / plan.environment.rate, 2)},
                     {"controls", controls_of(*step)}});
  }
  return nodes;
}

Json talkers_of(const Scenery& scenery) {
  Json talkers = Json::array();
  for (const Scenery::Object& talker : scenery.talkers) {
    if (const Presence presence = talker.presence(); presence != Presence::absent)
      talkers.push_back({{"number", talker.number},
                         {"direction", json_of(talker.place().vector)},
                         {"speaking", presence == Presence::real}});
  }
  return talkers;
}

/// The channels of the last step whose channels have places, but for talkers and a nose.
Json sounds_of(const Plan& plan) {
  Json sounds = Json::array();
  for (auto step = plan.steps.rbegin(); step != plan.steps.rend() && sounds.empty(); ++step) {
    const Stream& stream = (*step)->outputs()[0]->stream();
    const StepMeter::Reading& reading = (*step)->meter()->read();
    for (int c = 0; c < stream.size(); ++c) {
      const Channel& channel = stream.channels[c];
      if (!channel.has_place() || channel.presence ||
          (channel.track && stream.domain == Domain::bands))
        continue;
      const Place place = reading.places[c];
      sounds.push_back({{place.is_position() ? "position" : "direction", json_of(place.vector)},
                        {"level_db", level_of(reading.peaks[c], stream)}});
    }
  }
  return sounds;
}

}  // namespace

std::string rig_state(Rig& rig, const Names& alarms, double load) {
  const Plan& plan = rig.graph().plan();
  const Player& player = rig.graph().player();
  const RemoteControl::Status remote = rig.remote().status();
  const Scenery scenery = plan.scenery();
  Json loudspeakers = Json::array();
  for (const Vec3 position : scenery.loudspeakers) loudspeakers.push_back(json_of(position));
  const RemoteControl::Tracking& first = remote.listeners[0];
  Json listeners = Json::array();
  for (const std::string& name : plan.listeners) {
    const Json pose = json_of(remote.listeners[listeners.size()].pose);
    listeners.push_back({{"name", name}, {"pose", pose}});
  }
  const auto play = rig.play_position();

  const Json state{
      {"earfield", 1},
      {"seconds", static_cast<double>(rig.frames()) / rig.rate()},
      {"latency_ms", 1000.0 * (player.latency() + rig.device().latency()) / rig.rate()},
      {"rate", rig.rate()},
      {"has_device", rig.device().request().api() != kNoSoundSystem},
      {"load", load},
      {"xruns", rig.xruns()},
      {"alarms", alarms},
      {"reload_error", rig.graph().error()},
      {"muted", player.muted()},
      {"recording", rig.takes().name()},
      {"play", play ? Json{{"seconds", play->first}, {"length", play->second}} : Json()},
      {"pose", json_of(first.pose)},
      {"listeners", listeners},
      {"tracker",
       {{"sender", first.sender},
        {"angles", json_of(first.arriving)},
        {"poses", first.poses},
        {"complaint", remote.complaint}}},
      {"seat", json_of(scenery.seat)},
      {"room", json_of(scenery.room)},
      {"loudspeakers", loudspeakers},
      {"sounds", sounds_of(plan)},
      {"talkers", talkers_of(scenery)},
      {"nodes", nodes_of(plan)}};
  return state.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace earfield
