#include "tools/plugin/session.h"

#include <nlohmann/json.hpp>

#include "tools/plugin/plugin_core.h"

namespace earfield {
namespace {

constexpr int kSessionVersion = 1;
constexpr std::size_t kMostGraphMegabytes = 1;

}  // namespace

Session Session::first(int inputs, const Stock& stock) {
  Session session{.graph = "array-binaural", .settings = {"array=ambix"}};
  if (inputs == 2) session = {.graph = "binaural"};
  if (inputs == 8) session = {.graph = "binaural", .settings = {"layout=7.1"}};
  if (inputs > 8) session.graph = "magls-binaural";
  if (inputs == 32) session.settings = {"array=eigenmike-32"};
  session.text = graph_text(session.graph, stock);
  return session;
}

Session Session::from(const nlohmann::json& stored) {
  try {
    if (const int version = stored.at("earfield"); version != kSessionVersion)
      fail("the plug-in's state is of version {}, and this Earfield reads version {}", version,
           kSessionVersion);
    const TrackerChoice none;
    const nlohmann::json tracker = stored.value("tracker", nlohmann::json::object());
    Session session{stored.at("graph"),
                    stored.at("text"),
                    stored.value("settings", Names()),
                    stored.value("channels", 0),
                    stored.value("controls", Names()),
                    {tracker.value("port", none.port), tracker.value("profile", none.profile),
                     tracker.value("remote", none.remote)}};
    if (session.controls.size() > kGraphControls)
      fail("there are {} controls at most", kGraphControls);
    if (session.tracker.port < 0 || session.tracker.port > UINT16_MAX)
      fail("the tracker's port is from 1 to {}, not {}", UINT16_MAX, session.tracker.port);
    return session;
  } catch (const nlohmann::json::exception& error) {
    fail("the plug-in's state is damaged: {}", error.what());
  }
}

nlohmann::json Session::json() const {
  return {{"earfield", kSessionVersion},
          {"graph", graph},
          {"text", text},
          {"settings", settings},
          {"channels", channels},
          {"controls", controls},
          {"tracker",
           {{"port", tracker.port}, {"profile", tracker.profile}, {"remote", tracker.remote}}}};
}

YamlSource Session::source(const Stock& stock) const {
  const bool is_stock = graph.find_first_of("./") == std::string::npos;
  return {is_stock ? stock.path(kGraphs, graph).string() : graph, text, settings};
}

std::string graph_text(const std::string& graph, const Stock& stock) {
  return stock.resources().text(stock.find(graph, &kGraphs, "/"), kMostGraphMegabytes);
}

std::string json_text(const nlohmann::json& json) {
  return json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace earfield
