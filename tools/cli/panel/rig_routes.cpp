#include "tools/cli/panel/rig_routes.h"

#include <fmt/chrono.h>

#include "tools/server/json_route.h"

namespace earfield {

namespace {

using Body = nlohmann::json;

double number_in(const Body& value) {
  const double number = value;
  if (!(std::abs(number) < 1e5)) fail("{} is too large", number);
  return number;
}

/// The one that the body names, or else the first.
int listener_in(Rig& rig, const Body& body) {
  return body.contains("listener") ? rig.graph().processor().listener(body["listener"]) : 0;
}

void set_value(Rig& rig, const Body& body) {
  const Body& value = body.at("value");
  if (!value.is_primitive()) fail("'value' is a number, a flag or text");
  rig.graph().processor().set(
      body.at("node").get<std::string>() + "." + body.at("parameter").get<std::string>(),
      value.is_string() ? value.get<std::string>() : value.dump());
}

void set_pose(Rig& rig, const Body& body) {
  const int listener = listener_in(rig, body);
  const YawPitchRoll now = rig.remote().status().listeners[listener].pose.orientation.angles();
  const auto angle = [&](const char* name, double kept) {
    return body.contains(name) ? number_in(body[name]) : kept;
  };
  Pose pose{
      Rotation::from({angle("yaw", now.yaw), angle("pitch", now.pitch), angle("roll", now.roll)}),
      {}};
  if (const Body at = body.value("position", Body()); !at.is_null())
    pose.position = {number_in(at.at(0)), number_in(at.at(1)), number_in(at.at(2))};
  rig.remote().adjust([&](HeadTracker& tracker) { tracker.place(pose); }, listener);
}

void set_tracker(Rig& rig, const Body& body) {
  const Names angles{"yaw", "pitch", "roll"};
  const Names given = body.at("angles");
  const Names reversed = body.at("invert");
  if (!std::ranges::is_permutation(given, angles))
    fail("'angles' lists yaw, pitch and roll, each once");
  std::array<int, 3> order{};
  std::array<bool, 3> inverted{};
  for (int i = 0; i < 3; ++i) {
    order[i] = static_cast<int>(std::ranges::find(angles, given[i]) - angles.begin());
    inverted[i] = std::ranges::count(reversed, angles[i]) > 0;
  }
  rig.remote().adjust([&](HeadTracker& tracker) { tracker.assign_angles(order, inverted); },
                      listener_in(rig, body));
}

/// The name is the program's choice, never the request's.
void set_recording(Rig& rig, bool on, const Warn& warn) {
  if (!on) return rig.takes().stop();
  if (!rig.takes().name().empty()) return;
  const SoundFormat format{rig.rate(), rig.graph().processor().output_channels()};
  rig.takes().start(
      fmt::format("earfield-{:%Y%m%d-%H%M%S}.wav", fmt::localtime(std::time(nullptr))), format,
      warn);
}

}  // namespace

std::vector<WebServer::Route> rig_routes(Rig& rig, std::mutex& control,
                                         const std::function<std::string()>& state,
                                         const Warn& warn) {
  using Route = WebServer::Route;
  const auto get = [&](const char* path, const char* type,
                       const std::function<std::string()>& read) {
    return Route{Route::Method::get, path, type, [&control, read](const std::string& /*body*/) {
                   const std::lock_guard lock(control);
                   return read();
                 }};
  };
  const auto post = [&](const char* path, const std::function<void(Rig&, const Body&)>& act) {
    return json_route(path, "application/json", [&rig, &control, act](const Body& body) {
      const std::lock_guard lock(control);
      act(rig, body);
      return "{}";
    });
  };
  return {get("/api/state", "application/json", state),
          get("/api/graph", "text/yaml", [&rig] { return rig.graph().yaml(); }),
          post("/api/set", set_value),
          post("/api/pose", set_pose),
          post("/api/tracker", set_tracker),
          post("/api/recentre",
               [](Rig& live, const Body& body) {
                 live.remote().adjust(&HeadTracker::recentre, listener_in(live, body));
               }),
          post("/api/mute",
               [](Rig& live, const Body& body) { live.graph().player().mute(body.at("on")); }),
          post("/api/record",
               [warn](Rig& live, const Body& body) { set_recording(live, body.at("on"), warn); })};
}

}  // namespace earfield
