#pragma once

#include <nlohmann/json_fwd.hpp>

#include "engine/graph/plan.h"
#include "tools/cli/publish/transport_graph.h"

namespace earfield {

/// What a browser needs before the first packet. docs/publishing.md describes both files.
struct TransportFormat {
  /// A phone cannot render many more in time.
  static constexpr int kMostChannels = 64;
  static constexpr int kHighestAmbixOrder = 4;

  /// For low-frequency effects: a direction of no length is in front however the head turns.
  static constexpr Place kWithTheHead{Place::Kind::direction, {}};

  /// `plan` is the analysis's. Throws UserError if a browser cannot play its output.
  TransportFormat(const TransportGraph& graph, const Plan& plan);

  /// field.json, with `more` in it.
  std::string json(const nlohmann::ordered_json& more) const;
  bool operator==(const TransportFormat&) const = default;

  /// hrirs.bin
  std::string hrirs;
  int channels;
  /// Where each source starts. Without a decoder, each channel is a source.
  std::vector<Place> places;
  RowBuffer decoder;
  bool panned;
  bool may_move = false;
  Vec3 seat;
  double speed_of_sound;
  double nearest = 1;
  bool distance_delay = false;
};

}  // namespace earfield
