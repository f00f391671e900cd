#pragma once

#include <nlohmann/json_fwd.hpp>

#include "engine/host/show/desk.h"

namespace earfield {

// The parts of the panel's state that come from the graph. For the thread that controls the rig.

/// The nodes that are worth showing, each after those that feed it, with its meters and controls.
nlohmann::ordered_json nodes_of(const Plan& plan, const std::vector<Desk::Reading>& readings);
/// The sources that can be moved, each with its place and its controls.
nlohmann::ordered_json objects_of(const Plan& plan, const std::vector<Desk::Reading>& readings,
                                  Vec3 origin);
/// The channels of the last step whose channels have places, but for talkers and a nose.
nlohmann::ordered_json sounds_of(const Plan& plan);
nlohmann::ordered_json talkers_of(const Scenery& scenery);

/// A step that is shown, and by position among those, the ones that feed it.
struct ShownNode {
  const Step* step;
  std::vector<int> inputs;
};
std::vector<ShownNode> shown_nodes(const Plan& plan);

double to_places(double value, int places);
nlohmann::ordered_json json_of(Vec3 vector);

}  // namespace earfield
