#include "tools/cli/panel/graph_state.h"

#include <nlohmann/json.hpp>

#include "engine/host/show/fader_law.h"

namespace earfield {
namespace {

using Json = nlohmann::ordered_json;

/// In dB of full scale: that of the sine that would give this peak.
double level_of(float peak, const Stream& stream) {
  double amplitude =
      stream.domain == Domain::time || stream.domain == Domain::spectrum ? peak : std::sqrt(peak);
  if (stream.domain != Domain::time) amplitude *= std::numbers::pi / stream.framing.window;
  return to_places(20 * std::log10(std::max(amplitude, 1e-6)), 1);
}

const char* form_of(const Parameter& parameter) {
  if (parameter.form == Form::flag) return "flag";
  if (parameter.form == Form::choice) return "choice";
  return parameter.form == Form::integer ? "integer" : "number";
}

Json controls_of(const std::vector<Desk::Reading>& readings,
                 const std::function<bool(const Control&)>& belongs) {
  Json controls = Json::array();
  for (const auto& [control, value, own] : readings) {
    if (!belongs(control)) continue;
    const Parameter& parameter = *control.parameter;
    Json& entry = controls.emplace_back(Json{{"name", parameter.name},
                                             {"control", control.name},
                                             {"form", form_of(parameter)},
                                             {"value", value},
                                             {"own", own},
                                             {"least", parameter.least},
                                             {"most", parameter.most},
                                             {"unit", standard_unit(parameter.measure)},
                                             {"choices", parameter.choices},
                                             {"help", parameter.help}});
    if (parameter.form == Form::flag || parameter.form == Form::choice) continue;
    const FaderLaw law(control, own);
    for (const double mark : law.marks()) entry["marks"].push_back(to_places(mark, 7));
    entry["reversed"] = law.reversed();
  }
  return controls;
}

/// The engine's own delays and the ports of subgraphs are not worth a line.
bool is_shown(const Step& step) {
  const bool inner_port = step.type().boundary != NodeType::Boundary::none &&
                          step.name().find('.') != std::string::npos;
  return !inner_port && step.name().find('/') == std::string::npos;
}

}  // namespace

double to_places(double value, int places) {
  return std::round(value * std::pow(10, places)) / std::pow(10, places);
}

Json json_of(Vec3 vector) {
  return {to_places(vector.x, 3), to_places(vector.y, 3), to_places(vector.z, 3)};
}

std::vector<ShownNode> shown_nodes(const Plan& plan) {
  std::vector<ShownNode> nodes;
  std::map<const Edge*, int> origins;
  for (const auto& step : plan.steps) {
    std::vector<int> inputs;
    for (const auto& edge : step->inputs()) {
      if (origins.contains(edge.get())) inputs.push_back(origins[edge.get()]);
    }
    // A listener's own output is inside it, as if in a subgraph, and is shown all the same.
    const bool shown = is_shown(*step) || inputs.empty() ||
                       std::ranges::count(plan.outputs, step->outputs()[0]) > 0;
    for (const auto& edge : step->outputs())
      origins[edge.get()] = shown ? static_cast<int>(nodes.size()) : inputs[0];
    if (shown) nodes.push_back({step.get(), std::move(inputs)});
  }
  return nodes;
}

Json nodes_of(const Plan& plan, const std::vector<Desk::Reading>& readings) {
  const std::vector<ShownNode> shown = shown_nodes(plan);
  Json nodes = Json::array();
  for (const ShownNode& node : shown) {
    const Step& step = *node.step;
    Names inputs;
    for (const int input : node.inputs) inputs.push_back(shown[input].step->name());
    const Edge& out = *step.outputs()[0];
    const StepMeter::Reading& reading = step.meter()->read();
    const auto is_own = [&](const Control& control) { return control.step.get() == &step; };
    nodes.push_back({{"name", step.name()},
                     {"type", step.type().name},
                     {"inputs", inputs},
                     {"channels", out.stream().size()},
                     {"gives", describe(out.stream())},
                     {"is_sound", out.stream().domain == Domain::time ||
                                      out.stream().domain == Domain::spectrum},
                     {"level_db", level_of(std::ranges::max(reading.peaks), out.stream())},
                     {"load", to_places(reading.load, 5)},
                     {"latency_ms", to_places(1000 * out.latency() / plan.environment.rate, 2)},
                     {"controls", controls_of(readings, is_own)}});
  }
  return nodes;
}

Json objects_of(const Plan& plan, const std::vector<Desk::Reading>& readings, Vec3 origin) {
  const std::vector<Scenery::Object> sources = plan.scenery().objects;
  Json objects = Json::array();
  // The readings of an object start with its azimuth, its elevation and its distance.
  for (auto first = readings.begin(); first != readings.end(); ++first) {
    if (first->control.step || first->control.field != ObjectField::azimuth) continue;
    const int index = first->control.object;
    const bool has_position =
        std::ranges::find(sources, index + 1, &Scenery::Object::number)->place().is_position();
    const Vec3 towards = direction(first[0].value, first[1].value);
    const auto is_own = [&](const Control& control) {
      return !control.step && control.object == index &&
             (has_position || control.field != ObjectField::distance);
    };
    objects.push_back({{"number", index + 1},
                       {has_position ? "position" : "direction",
                        json_of(has_position ? origin + first[2].value * towards : towards)},
                       {"controls", controls_of(readings, is_own)}});
  }
  return objects;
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

}  // namespace earfield
