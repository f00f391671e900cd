#pragma once

#include <map>

#include "engine/graph/stock.h"
#include "engine/graph/yaml.h"

namespace earfield {

/// One graph on one scene with one seed.
struct Run {
  enum class Input { microphones, dry, ears };
  /// A grid's key, and the label of its value.
  using Setting = std::pair<std::string, std::string>;

  std::string scene_name;
  /// An entry of the study's `scenes`.
  Value scene;
  Overrides scene_settings;
  /// Empty unless the scene is a folder of takes.
  std::string take;

  std::string variant_name;
  std::vector<Setting> grid;
  /// A name or a whole graph.
  Value graph;
  Overrides settings;
  /// From the names of nodes to what takes their places.
  Value replacements;
  Input input = Input::microphones;
  /// The node whose output holds the sources apart, if that is not the graph's.
  std::string sources_at;

  int seed = 1;
  /// By the names of scores.
  std::map<std::string, double> published;

  /// "wiener, regions=4"
  std::string label() const;
  /// The same less any change to the scene, which is in `excerpt`.
  std::string method() const;
  /// What tells its sound from the rest of its scene's: "take2, scene.snr=20dB", or nothing.
  std::string excerpt() const;
  /// Under the study's folder. Any names give a safe path of its own.
  std::filesystem::path folder() const;
};

struct Study {
  std::string name;
  std::string about;
  Names metrics;
  std::vector<int> seeds;
  /// Those of one scene, take and seed are together.
  std::vector<Run> runs;

  /// `name` is a file or a stock study.
  static Study load(const std::string& name, const Stock& stock);
  /// `document` is what parse_versioned gives.
  static Study from(const Value& document, const std::string& name, const Stock& stock);
};

}  // namespace earfield
