#include "tools/benchmarks/workloads.h"

#include <unistd.h>

#include "engine/host/host_threads.h"
#include "engine/io/array_file.h"
#include "engine/io/pending_file.h"
#include "engine/space/directions.h"
#include "nodes/registry.h"
#include "tools/lab/simulation/dry_signal.h"
#include "tools/lab/simulation/simulate.h"

namespace earfield {

namespace {

class NoiseTransport final : public Transport {
 public:
  NoiseTransport(int channels, int tick) : noise_(16 * channels, tick) {
    add_noise({noise_.rows().begin(), noise_.rows().end()}, 0.1, 1);
  }

  /// It ends after every kStreamTicks, and then goes on again.
  bool supply(Rows input) override {
    if (ticks_ == kStreamTicks) {
      ticks_ = 0;
      return false;
    }
    copy(noise_.rows().slice(ticks_++ % 16 * input.count, input.count), input);
    return true;
  }
  void collect(std::size_t /*output*/, ConstRows /*frame*/) override {}

 private:
  RowBuffer noise_;
  int ticks_ = 0;
};

/// For a day of sound, which is more than any benchmark plays.
PoseLog turning(const Streaming& job) {
  PoseLog poses;
  const double tilt = job.nods ? 30 : 0;
  for (int second = 0; job.degrees_per_second != 0 && second < 86400; ++second)
    poses.add(second, {Rotation::from({job.degrees_per_second * second, tilt * std::sin(second),
                                       tilt * std::sin(std::numbers::sqrt2 * second)})});
  return poses;
}

}  // namespace

Workload streaming(const Streaming& job) {
  return [=] {
    const auto processor = std::make_shared<Processor>(
        catalogue(), YamlSource{.name = job.graph, .settings = job.settings},
        Processor::Options{.threads = job.threads});
    processor->follow(turning(job));
    const auto transport =
        std::make_shared<NoiseTransport>(processor->input_channels(), processor->plan().tick());
    return [=] { processor->run(*transport); };
  };
}

const std::filesystem::path& scratch_folder() {
  struct Folder {
    std::filesystem::path path =
        std::filesystem::temp_directory_path() / fmt::format("earfield-bench-{}", getpid());
    Folder() { make_folder(path); }
    ~Folder() { remove_all(path); }
  };
  static const Folder folder;
  return folder.path;
}

std::string array_of(int microphones) {
  std::vector<Microphone> array;
  for (const Vec3 direction : sphere_directions(microphones)) array.push_back({0.1 * direction});
  const auto path = scratch_folder() / fmt::format("sphere-{}.csv", microphones);
  write_text(path, array_table(array));
  return "array=" + path.string();
}

std::string directions_of(int sources) {
  Names azimuths;
  for (int s = 0; s < sources; ++s) azimuths.push_back(fmt::format("[{}, 0]", 360.0 * s / sources));
  return "directions=[" + joined(azimuths, ", ") + "]";
}

const Catalogue& catalogue() {
  static const Stock stock(EARFIELD_STOCK_FOLDER);
  static const Catalogue standard{&standard_nodes(), &stock, &host_threads()};
  return standard;
}

Workload rendering(const Job& job) {
  return [=] {
    const Scene scene = Scene::load(job.scene, *catalogue().stock,
                                    parse_overrides(job.scene_settings), ignore_warning);
    return [graph = Graph::load(job.graph, catalogue(), parse_overrides(job.settings)),
            sound = simulate(scene).microphones, rate = scene.rate,
            options = MemoryRender{scene.poses, job.threads}] {
      render_in_memory(graph, sound.rows(), rate, options);
    };
  };
}

}  // namespace earfield
