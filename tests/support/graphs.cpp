#include "tests/support/graphs.h"

#include "engine/host/host_threads.h"
#include "nodes/registry.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"

namespace earfield::test {

const Catalogue& catalogue() {
  static const Stock stock(source_folder() / "graphs");
  static const Catalogue standard{&standard_nodes(), &stock, &host_threads()};
  return standard;
}

Graph graph_of(const std::string& text, const Names& assignments) {
  return Graph::from(parse_versioned(text, Location::in("rig.yaml"), "graph"), catalogue(),
                     parse_overrides(assignments));
}

std::string text_through(const std::string& nodes) {
  return "earfield: 1\nnodes: {in: {type: input}, out: {type: output, in: last},\n " + nodes + "}";
}

Graph through(const std::string& nodes, const Names& assignments) {
  return graph_of(text_through(nodes), assignments);
}

Graph stock_graph(const std::string& name, const Names& assignments) {
  return Graph::load(name, catalogue(), parse_overrides(assignments));
}

Graph panning_graph(const Names& assignments) {
  return graph_of(
      "{earfield: 1, params: {array: circle-6}, nodes: {mics: {type: input, array: $array}, "
      "spectra: {type: stft, in: mics}, map: {type: direction-map, in: spectra}, "
      "pan: {type: field-pan, in: {signal: spectra, map: map}}, feeds: {type: istft, in: pan}, "
      "out: {type: output, in: feeds}}}",
      assignments);
}

RowBuffer run(const Graph& graph, const RowBuffer& input, double rate, const PoseLog& poses) {
  return render_in_memory(graph, input.rows(), rate, {.poses = poses})[0];
}

RowBuffer play(Processor& processor, const RowBuffer& input, int block,
               const std::function<void(int)>& between) {
  RowBuffer output(processor.output_channels(), input.width() / block * block);
  RowBuffer out(output.count(), block);
  for (int start = 0; start < output.width(); start += block) {
    if (between) between(start);
    if (!processor.process(stretch_of(input.rows(), start, block).rows(), out.rows()))
      fail("the block does not fit");
    for (int c = 0; c < out.count(); ++c) std::copy_n(out[c], block, output[c] + start);
  }
  return output;
}

std::string refusal_of(const std::string& nodes, int channels) {
  return refusal([&] { compile(through(nodes), {.channels = channels}); });
}

Scene scene_of(const std::string& text, const Names& assignments) {
  return Scene::from(parse_versioned("earfield: 1\n" + text, Location::in("scene.yaml"), "scene"),
                     *catalogue().stock, parse_overrides(assignments), ignore_warning);
}

Scene stock_scene(const std::string& name, const Names& assignments) {
  return Scene::load(name, *catalogue().stock, parse_overrides(assignments), ignore_warning);
}

Scene talkers(const std::string& array, const Names& places, const Names& more) {
  const std::string folder = "/usr/share/pocketsphinx/test/data/";
  const Names files{"librivox/sense_and_sensibility_01_austen_64kb-0870.wav", "cards/005.wav",
                    "librivox/sense_and_sensibility_01_austen_64kb-0920.wav"};
  std::string text = "rate: 16000\nduration: 7s\nsnr: 50dB\narray: " + array + "\nsources:\n";
  for (std::size_t s = 0; s < places.size(); ++s)
    text += fmt::format("  s{}: {{file: {}, loop: true, level: {}dB, {}}}\n", s, folder + files[s],
                        -26 - 2.0 * s, places[s]);
  return scene_of(text, more);
}

PoseLog still(YawPitchRoll angles, std::optional<Vec3> position) {
  PoseLog poses;
  poses.add(0, {Rotation::from(angles), position});
  return poses;
}

}  // namespace earfield::test
