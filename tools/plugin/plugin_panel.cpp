#include "tools/plugin/plugin_panel.h"

#include "engine/graph/graph_params.h"
#include "engine/io/child_process.h"
#include "tools/plugin/instance.h"
#include "tools/server/json_route.h"

namespace earfield {
namespace {

using Json = nlohmann::json;

constexpr int kMostSessionBytes = 4 << 20;
constexpr std::size_t kMostFolderEntries = 5000;

std::string shown(const Parameter& parameter, double value) {
  if (parameter.form == Form::flag) return value != 0 ? "on" : "off";
  if (parameter.form == Form::choice) return parameter.choices.at(static_cast<std::size_t>(value));
  return std::string(trimmed(fmt::format("{:.4g} {}", value, standard_unit(parameter.measure))));
}

Json controls_of(const HostedGraph& graph) {
  Json controls = Json::array();
  for (int i = 0; i < kGraphControls; ++i) {
    const std::optional<GraphControl>& control = graph.control(i);
    Json& entry = controls.emplace_back();
    if (!control) continue;
    const Parameter& parameter = control->parameter();
    entry = {{"help", parameter.help}, {"value", shown(parameter, control->value())}};
    for (const double position : {-1, 0, 1})
      entry["range"].push_back(
          shown(parameter, value_at(position, parameter, control->own_value())));
  }
  return controls;
}

Json state_of(Instance& instance) {
  Json state;
  instance.look([&](const Instance::View& view) {
    const HostedGraph* graph = view.graph;
    state = {{"session", view.session.json()},
             {"rate", view.rate},
             {"latency", instance.latency()},
             {"error", view.error},
             {"warnings", view.warnings},
             {"notes", graph != nullptr ? graph->notes() : Names()},
             {"live", graph != nullptr ? live_parameter_names(graph->processor().plan()) : Names()},
             {"controls", graph != nullptr ? controls_of(*graph) : Json::array()},
             {"head", {view.head.yaw, view.head.pitch, view.head.roll}},
             {"tracker", nullptr}};
    if (view.tracker)
      state["tracker"] = {{"poses", view.tracker->poses}, {"complaint", view.tracker->complaint}};
  });
  return state;
}

Json choices_of(const Instance& instance) {
  return {{"inputs", instance.inputs()},
          {"graphs", instance.stock().names(kGraphs)},
          {"arrays", instance.stock().names(kArrays)},
          {"profiles", SharedTracker::profiles()}};
}

/// A graph's text, unless the body has that, and its params.
Json graph_of(const Stock& stock, const Json& body) {
  const std::string name = body.at("graph");
  const std::string text =
      body.contains("text") ? body["text"].get<std::string>() : graph_text(name, stock);
  const GraphParams graph = GraphParams::of({name, text});
  Json params = Json::array();
  for (const auto& [param, preset, comment] : graph.params)
    params.push_back({{"name", param}, {"preset", preset}, {"comment", comment}});
  if (std::ranges::count(graph.params, "hrtf", &GraphParams::Param::name) == 0)
    params.push_back({{"name", "hrtf"},
                      {"preset", ""},
                      {"comment", "a SOFA file, if its output is rendered for headphones"}});
  return {{"text", text}, {"about", graph.about}, {"params", params}};
}

/// For choosing a file, whose path a browser's own dialogue would not tell.
Json folder_of(const Json& body) {
  namespace fs = std::filesystem;
  std::error_code error;
  const fs::path folder = fs::canonical(path_named(body.at("path"), "/"), error);
  Names folders;
  Names files;
  for (fs::directory_iterator entry(folder, error);
       entry != fs::directory_iterator() && folders.size() + files.size() < kMostFolderEntries;
       entry.increment(error)) {
    std::error_code ignored;
    if (const std::string name = entry->path().filename(); !name.starts_with('.'))
      (entry->is_directory(ignored) ? folders : files).push_back(name);
  }
  if (error) fail("cannot list {}: {}", body["path"].get<std::string>(), error.message());
  std::ranges::sort(folders);
  std::ranges::sort(files);
  return {{"path", folder.string()}, {"folders", folders}, {"files", files}};
}

}  // namespace

std::unique_ptr<WebServer> serve_panel(Instance& instance) {
  using Route = WebServer::Route;
  const auto get = [&](const char* path, const std::function<Json(Instance&)>& read) {
    return Route{
        Route::Method::get, path, "application/json",
        [&instance, read](const std::string& /*body*/) { return json_text(read(instance)); }};
  };
  const auto post = [](const char* path, const std::function<Json(const Json&)>& answer) {
    return json_route(path, "application/json",
                      [answer](const Json& body) { return json_text(answer(body)); });
  };
  std::vector<Route> routes{
      get("/api/state", state_of),
      get("/api/choices", choices_of),
      post("/api/graph", std::bind_front(graph_of, std::cref(instance.stock()))),
      post("/api/folder", folder_of),
      post("/api/session",
           [&instance](const Json& body) {
             instance.edit(Session::from(body));
             return state_of(instance);
           }),
      post("/api/recentre", [&instance](const Json& /*body*/) {
        instance.recentre();
        return Json::object();
      })};
  return std::make_unique<WebServer>(WebServer::Options{.token = random_token()}, std::nullopt,
                                     WebServer::Site{.name = "panel",
                                                     .files = pages_at_root("plugin", {"shared"}),
                                                     .routes = std::move(routes),
                                                     .most_body_bytes = kMostSessionBytes});
}

void open_in_browser(const std::string& url) {
  // xdg-open may last as long as the browser does.
  ChildProcess opener({"setsid", "--fork", "xdg-open", url}, ChildProcess::Pipe::input);
  if (!opener.succeeded()) fail("{}", joined(opener.complaints(), "; "));
}

}  // namespace earfield
