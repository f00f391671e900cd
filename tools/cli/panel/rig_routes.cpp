#include "tools/cli/panel/rig_routes.h"

#include "engine/host/show/graph_editor.h"
#include "tools/cli/panel/graph_drawing.h"
#include "tools/cli/panel/rig_state.h"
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

Vec3 point_in(const Body& list) {
  return {number_in(list.at(0)), number_in(list.at(1)), number_in(list.at(2))};
}

std::string text_in(const Body& body, const char* key) {
  const Body& value = body.at(key);
  if (!value.is_primitive()) fail("'{}' is a number, a flag or text", key);
  return value.is_string() ? value.get<std::string>() : value.dump();
}

std::optional<double> fade_in(const Body& body) {
  if (!body.contains("fade")) return {};
  return read_fade(Value::scalar(text_in(body, "fade")));
}

template <class T>
std::optional<T> maybe_in(const Body& body, const char* key) {
  return body.contains(key) ? std::optional(body[key].get<T>()) : std::nullopt;
}

void set_value(Show& show, const Body& body) {
  const std::string control = body.contains("control")
                                  ? text_in(body, "control")
                                  : text_in(body, "node") + "." + text_in(body, "parameter");
  show.rig().desk().set({{control, text_in(body, "value")}}, fade_in(body).value_or(0));
}

void move_object(Show& show, const Body& body) {
  Desk& desk = show.rig().desk();
  const Vec3 seen = point_in(body.at("position")) - desk.objects().origin;
  const auto field = [&](const char* name, double value) {
    return Setting{fmt::format("object/{}/{}", text_in(body, "object"), name),
                   fmt::format("{:.3f}", value)};
  };
  desk.set({field("azimuth", azimuth_degrees(seen)),
            field("elevation", norm(seen) > 0 ? elevation_degrees(seen) : 0),
            field("distance", norm(seen))});
}

void set_transport(Show& show, const Body& body) {
  PlayedFile& file = show.transport();
  const auto looping = maybe_in<bool>(body, "looping");
  const auto playing = maybe_in<bool>(body, "playing");
  if (const auto seconds = maybe_in<double>(body, "seconds")) file.seek(*seconds);
  if (looping) file.loop(*looping);
  if (playing) file.play(*playing);
}

void recall_cue(Show& show, const Body& body) {
  if (body.contains("step")) return show.step(number_in(body["step"]) > 0);
  show.recall(text_in(body, "cue"), fade_in(body));
}

void store_cue(Show& show, const Body& body) {
  std::optional<int> number;
  if (body.contains("cue")) number = static_cast<int>(number_in(body["cue"]));
  show.store({number, maybe_in<std::string>(body, "name"), fade_in(body),
              body.value("values", true), maybe_in<bool>(body, "graph")});
}

void learn_knob(Show& show, const Body& body) {
  const std::string control = body.at("control");
  if (body.value("forget", false)) return show.forget(control);
  if (!control.empty() && std::ranges::count(Show::switches(), control) == 0)
    Control::require(control, show.rig().graph().processor().plans());
  show.midi().learn(control);
}

void edit_source(Show& show, const Body& body) {
  const GraphEditor editor(show.rig().graph(), show.aside());
  if (body.value("check", false)) {
    editor.check(body.at("text"));
  } else {
    editor.apply(body.at("text"), body.at("revision"), body.value("confirmed", false));
  }
}

std::string source_of(Show& show) {
  const GraphEditor::Source source = GraphEditor(show.rig().graph(), {}).read();
  return Body{{"name", source.name},         {"text", source.text},
              {"revision", source.revision}, {"has_file", source.has_file},
              {"plays", source.plays},       {"settings", show.rig().graph().playing().settings}}
      .dump(-1, ' ', false, Body::error_handler_t::replace);
}

void set_pose(Show& show, const Body& body) {
  Rig& rig = show.rig();
  const int listener = listener_in(rig, body);
  const YawPitchRoll now = rig.remote().status().listeners[listener].pose.orientation.angles();
  const auto angle = [&](const char* name, double kept) {
    return body.contains(name) ? number_in(body[name]) : kept;
  };
  Pose pose{
      Rotation::from({angle("yaw", now.yaw), angle("pitch", now.pitch), angle("roll", now.roll)}),
      {}};
  if (const Body at = body.value("position", Body()); !at.is_null()) pose.position = point_in(at);
  rig.remote().adjust([&](HeadTracker& tracker) { tracker.place(pose); }, listener);
}

void set_tracker(Show& show, const Body& body) {
  Rig& rig = show.rig();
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

using Action = std::function<void(Show&, const Body&)>;

/// For what is quick, but is the controlling thread's to do.
Action borrowing(Action action) {
  return [action = std::move(action)](Show& show, const Body& body) {
    const auto lock = show.loop().borrow();
    action(show, body);
  };
}

/// For what is slow, or must keep its order with cues from OSC and MIDI.
Action in_turn(Action action) {
  return [action = std::move(action)](Show& show, const Body& body) {
    try {
      show.loop().post([&] { action(show, body); }).get();
    } catch (const std::future_error&) {
      fail("the rig is stopping");
    }
  };
}

std::map<std::string, Action> actions(bool editable) {
  const Action refuse_edit = [](Show& /*show*/, const Body& /*body*/) {
    fail("the graph cannot be edited from a browser, unless the rig is started with --panel-edit");
  };
  return {{"mute", [](Show& show, const Body& body) { show.rig().desk().mute(body.at("on")); }},
          {"set", set_value},
          {"move", move_object},
          {"transport", set_transport},
          {"pose", set_pose},
          {"tracker", set_tracker},
          {"recentre",
           [](Show& show, const Body& body) {
             show.rig().remote().adjust(&HeadTracker::recentre, listener_in(show.rig(), body));
           }},
          {"clips",
           [](Show& show, const Body& /*body*/) {
             show.rig().input_meters().reset();
             show.rig().output_meters().reset();
           }},
          {"record", borrowing([](Show& show, const Body& body) { show.record(body.at("on")); })},
          {"learn", borrowing(learn_knob)},
          {"recall", in_turn(recall_cue)},
          {"store", in_turn(store_cue)},
          {"erase", in_turn([](Show& show, const Body& body) {
             show.erase(static_cast<int>(number_in(body.at("cue"))));
           })},
          {"choose", in_turn([](Show& show, const Body& body) {
             show.choose(body.at("key"), body.at("index"));
           })},
          {"source", editable ? in_turn(edit_source) : refuse_edit}};
}

}  // namespace

std::vector<WebServer::Route> rig_routes(Show& show, const RigMonitor& monitor, bool editable) {
  using Route = WebServer::Route;
  constexpr const char* kJson = "application/json";
  const auto get = [&](const char* path, const char* type,
                       const std::function<std::string()>& read) {
    return Route{Route::Method::get, path, type, [&show, read](const std::string& /*body*/) {
                   const auto lock = show.loop().borrow();
                   return read();
                 }};
  };
  const auto draw = [&show](const std::string& /*body*/) {
    auto lock = show.loop().borrow();
    const GraphDrawing drawing(show.rig().graph().plan());
    lock.unlock();
    return drawing.json();
  };
  std::vector<Route> routes{
      get("/api/state", kJson, [&, editable] { return rig_state(show, monitor, editable); }),
      get("/api/graph", "text/yaml", [&show] { return show.rig().graph().yaml(); }),
      get("/api/source", kJson, [&show] { return source_of(show); }),
      {Route::Method::get, "/api/drawing", kJson, draw}};
  for (const auto& entry : actions(editable)) {
    routes.push_back(
        json_route("/api/" + entry.first, kJson, [&show, action = entry.second](const Body& body) {
          action(show, body);
          return "{}";
        }));
  }
  return routes;
}

}  // namespace earfield
