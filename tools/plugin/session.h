#pragma once

#include <nlohmann/json_fwd.hpp>

#include "engine/graph/processor.h"

namespace earfield {

struct TrackerChoice {
  /// 0 for no tracker.
  int port = 0;
  /// One of `tracker_profiles`, or "opentrack".
  std::string profile = "ypr";
  /// Whether other machines may send to it.
  bool remote = false;

  bool operator==(const TrackerChoice&) const = default;
};

/// What a plug-in keeps in its host's session: docs/plugin.md.
struct Session {
  /// What a new plug-in with so many inputs plays.
  static Session first(int inputs, const Stock& stock);
  /// Throws UserError, also for a later version.
  static Session from(const nlohmann::json& stored);

  nlohmann::json json() const;
  YamlSource source(const Stock& stock) const;

  /// The stock name or the file that `text` came from. Relative paths start from that file's
  /// folder.
  std::string graph;
  std::string text;
  /// As after --set.
  Names settings;
  /// How many of the inputs the graph gets; 0 for all, or as many as it asks for.
  int channels = 0;
  /// The live parameter that each of the host's controls moves. Empty for the graph's first.
  Names controls;
  TrackerChoice tracker;
};

/// The text of a stock graph or a file. Throws UserError.
std::string graph_text(const std::string& graph, const Stock& stock);

/// Bytes that are not UTF-8 are replaced.
std::string json_text(const nlohmann::json& json);

}  // namespace earfield
