// Whole graphs once they are running: against each other, their own transforms, and real time.

#include <fftw3.h>

#include "tools/benchmarks/workloads.h"

namespace earfield {

namespace {

/// FFTW alone, doing the transforms that `regions-binaural` needs with six microphones and regions.
std::function<void()> transforms_of_regions() {
  struct Transforms {
    Floats samples = Floats(1024);
    Floats bins = Floats(1026);
    std::vector<std::pair<std::shared_ptr<fftwf_plan_s>, int>> plans;
  };
  const auto all = std::make_shared<Transforms>();
  auto* bins = reinterpret_cast<fftwf_complex*>(all->bins.data());
  // With how many of each there are in four ticks.
  for (const auto& [size, forward, inverse] : {std::tuple{1024, 6, 6}, {256, 24, 8}}) {
    all->plans.push_back({{fftwf_plan_dft_r2c_1d(size, all->samples.data(), bins, FFTW_ESTIMATE),
                           fftwf_destroy_plan},
                          forward});
    all->plans.push_back({{fftwf_plan_dft_c2r_1d(size, bins, all->samples.data(), FFTW_ESTIMATE),
                           fftwf_destroy_plan},
                          inverse});
  }
  return [all] {
    for (int tick = 0; tick < kStreamTicks; tick += 4) {
      for (const auto& [plan, count] : all->plans) {
        for (int i = 0; i < count; ++i) fftwf_execute(plan.get());
      }
    }
  };
}

}  // namespace

void register_graph_benchmarks() {
  for (const int sources : {6, 20}) {
    compare(fmt::format("graph/turning-over-still/{}", sources),
            streaming({"binaural", {directions_of(sources)}, 1, 90}),
            streaming({"binaural", {directions_of(sources)}}));
  }
  compare("graph/regions-over-its-ffts", streaming({"regions-binaural"}), transforms_of_regions);
  const Names large{array_of(64), "regions=24", "layout=sphere"};
  compare("graph/one-thread-over-two", streaming({"regions-binaural", large, 1}),
          streaming({"regions-binaural", large, 2}));

  against_clock("real-time/array-binaural", kStreamSeconds, streaming({"array-binaural"}));
  against_clock("real-time/array-binaural/turning", kStreamSeconds,
                streaming({"array-binaural", {}, 1, 90}));
  against_clock("real-time/array-binaural/stage", kStreamSeconds,
                streaming({"array-binaural", {"window=5.3ms"}}));
  against_clock("real-time/array-binaural/eigenmike", kStreamSeconds,
                streaming({"array-binaural", {"array=eigenmike-32"}}));
  for (const std::string graph : {"regions-binaural", "shotgun-binaural", "magls-binaural",
                                  "array-ambix", "virtual-mic", "xtc"})
    against_clock("real-time/" + graph, kStreamSeconds, streaming({graph}));
  for (const int regions : {6, 12, 24}) {
    for (const int microphones : {4, 8, 16, 32, 64}) {
      against_clock(fmt::format("scaling/regions:{}/microphones:{}", regions, microphones),
                    kStreamSeconds,
                    streaming({"regions-binaural",
                               {array_of(microphones), fmt::format("regions={}", regions)}}));
    }
  }
}

}  // namespace earfield
