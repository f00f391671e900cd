#include "earfield/engine.h"

#include "engine/host/host_threads.h"
#include "engine/host/render.h"
#include "engine/io/files.h"
#include "engine/io/own_binary.h"
#include "nodes/registry.h"
#include "tools/lab/simulation/simulate.h"

namespace earfield {

namespace {

RowBuffer side_by_side(std::vector<RowBuffer> outputs) {
  if (outputs.size() == 1) return std::move(outputs[0]);
  int channels = 0;
  for (const RowBuffer& output : outputs) channels += output.count();
  RowBuffer all(channels, outputs[0].width());
  float* next = all[0];
  for (const RowBuffer& output : outputs) next = std::ranges::copy(output.rows(), next).out;
  return all;
}

}  // namespace

struct Engine::Parts {
  explicit Parts(const std::filesystem::path& folder) : stock(folder, files) {}

  Registry registry = standard_nodes();
  Files files;
  Stock stock;
  Catalogue catalogue{&registry, &stock, &host_threads()};
};

Engine::Engine() : Engine(own_binary().parent_path() / EARFIELD_STOCK_FROM_LIBRARY) {}
Engine::Engine(const std::filesystem::path& stock) : parts_(std::make_unique<Parts>(stock)) {}
Engine::~Engine() = default;

void Engine::add(NodeType type) { parts_->registry.add(std::move(type)); }

void Engine::add_file(const std::string& name, std::string contents) {
  parts_->files.add(name, std::move(contents));
}

const Catalogue& Engine::catalogue() const { return parts_->catalogue; }

Processor Engine::load(const YamlSource& graph, const Processor::Options& options) const {
  return {catalogue(), graph, options};
}

RowBuffer Engine::render(const YamlSource& graph, ConstRows input, double rate,
                         const Options& options) const {
  if (input.count < 1) fail("the input has no channels");
  YamlSource source = graph;
  source.settings.insert(source.settings.end(), options.settings.begin(), options.settings.end());
  const auto follow = [&](Processor& processor) {
    for (const auto& [name, poses] : options.listeners)
      processor.follow(poses, processor.listener(name));
  };
  return side_by_side(render_in_memory(Graph::open(source, catalogue()), input, rate,
                                       {.poses = options.poses,
                                        .threads = options.threads,
                                        .prepare = follow,
                                        .warn = options.warn}));
}

RowBuffer Engine::render(const std::string& graph, ConstRows input, double rate,
                         const Options& options) const {
  return render(YamlSource{graph}, input, rate, options);
}

SimulatedScene Engine::simulate(const YamlSource& scene, const Warn& warn,
                                const std::function<void(double)>& progress) const {
  const Overrides overrides = parse_overrides(scene.settings);
  Scene loaded = scene.text
                     ? Scene::from(parse_versioned(scene, "scene"), parts_->stock, overrides, warn)
                     : Scene::load(scene.name, parts_->stock, overrides, warn);
  Simulation sound = earfield::simulate(loaded, progress);
  SimulatedScene result{
      loaded.rate, std::move(sound.microphones), std::move(sound.ears), std::move(loaded.dry),
      {},          loaded.microphones,           loaded.poses,          loaded.files};
  for (std::size_t s = 0; s < loaded.sources.size(); ++s) {
    const SceneSource& source = loaded.sources[s];
    const bool stands = source.has_place() && !source.path.points.moves();
    result.sources.push_back({source.name, stands ? std::optional(source.at(0)) : std::nullopt,
                              std::move(sound.images[s])});
  }
  return result;
}

}  // namespace earfield
