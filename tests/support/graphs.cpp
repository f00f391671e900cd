#include "tests/support/graphs.h"

#include "nodes/registry.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"

namespace earfield::test {

const Catalogue& catalogue() {
  static const Stock stock(source_folder() / "graphs");
  static const Catalogue standard{&standard_nodes(), &stock};
  return standard;
}

Overrides overrides(const Names& assignments) {
  Overrides all;
  for (const std::string& assignment : assignments) all.push_back(Override::parse(assignment));
  return all;
}

Graph graph_of(const std::string& text, const Names& assignments) {
  return Graph::from(parse_versioned(text, Location::in("rig.yaml"), "graph"), catalogue(),
                     overrides(assignments));
}

Graph through(const std::string& nodes, const Names& assignments) {
  return graph_of(
      "earfield: 1\nnodes: {in: {type: input}, out: {type: output, in: last},\n " + nodes + "}",
      assignments);
}

Graph stock_graph(const std::string& name, const Names& assignments) {
  return Graph::load(name, catalogue(), overrides(assignments));
}

RowBuffer run(const Graph& graph, const RowBuffer& input, double rate, const PoseLog& poses) {
  return render_in_memory(graph, input.rows(), rate, {.poses = poses})[0];
}

std::string refusal_of(const std::string& nodes, int channels) {
  return refusal([&] { compile(through(nodes), {.channels = channels}); });
}

Scene scene_of(const std::string& text, const Names& assignments) {
  return Scene::from(parse_versioned("earfield: 1\n" + text, Location::in("scene.yaml"), "scene"),
                     *catalogue().stock, overrides(assignments), ignore_warning);
}

Scene stock_scene(const std::string& name, const Names& assignments) {
  return Scene::load(name, *catalogue().stock, overrides(assignments), ignore_warning);
}

PoseLog still(YawPitchRoll angles, std::optional<Vec3> position) {
  PoseLog poses;
  poses.add(0, {Rotation::from(angles), position});
  return poses;
}

}  // namespace earfield::test
