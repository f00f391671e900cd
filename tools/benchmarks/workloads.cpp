#include "tools/benchmarks/workloads.h"

#include "nodes/registry.h"
#include "tools/simulation/simulate.h"

namespace earfield {

namespace {

Overrides overrides_of(const Names& settings) {
  Overrides all(settings.size());
  std::ranges::transform(settings, all.begin(), Override::parse);
  return all;
}

}  // namespace

const Catalogue& catalogue() {
  static const Stock stock(EARFIELD_STOCK_FOLDER);
  static const Catalogue standard{&standard_nodes(), &stock};
  return standard;
}

Workload rendering(const Job& job) {
  return [=] {
    const Scene scene = Scene::load(job.scene, *catalogue().stock, overrides_of(job.scene_settings),
                                    ignore_warning);
    return [graph = Graph::load(job.graph, catalogue(), overrides_of(job.settings)),
            sound = simulate(scene).microphones, rate = scene.rate,
            options = MemoryRender{scene.poses, job.threads}] {
      render_in_memory(graph, sound.rows(), rate, options);
    };
  };
}

}  // namespace earfield
