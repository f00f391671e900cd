// Whole graphs once they are running: against each other, their own transforms, and real time.

#include "engine/dsp/fft.h"
#include "engine/io/pending_file.h"
#include "engine/io/places_file.h"
#include "engine/io/sound_file.h"
#include "tools/benchmarks/workloads.h"
#include "tools/lab/simulation/dry_signal.h"

namespace earfield {

namespace {

/// Only the transforms that `regions-binaural` does, with six microphones and regions.
std::function<void()> transforms_of_regions() {
  return [frames = RealFft(1024), blocks = RealFft(256),
          spectrum = Floats(2 * padded(513))]() mutable {
    for (int tick = 0; tick < kStreamTicks; ++tick) {
      for (int channel = 0; channel < 6; ++channel) {
        blocks.forward(spectrum.data());
        if (channel < 2) blocks.inverse(spectrum.data());
        if (tick % 4 != 0) continue;
        frames.forward(spectrum.data());
        frames.inverse(spectrum.data());
      }
    }
  };
}

/// 7.1 through room responses of that length, with the head turning.
Workload surround_in_room(double seconds) {
  return [=] {
    RowBuffer responses(14, static_cast<int>(48000 * seconds));
    add_noise({responses.rows().begin(), responses.rows().end()}, 0.001, 1);
    for (int track = 0; track < responses.count(); ++track) responses[track][50] = 1;
    const std::filesystem::path file = scratch_folder() / "room.wav";
    write_sound(file, responses.rows(), 48000);
    return streaming({"binaural", {"layout=7.1", "hrtf=" + file.string()}, 1, 90})();
  };
}

/// So many, in a row 2 m in front of a turning head.
Workload stored_sources(int count) {
  return [=] {
    StoredPlaces stored{.seat = Vec3{}};
    for (int s = 0; s < count; ++s)
      stored.places.push_back({Place::Kind::position, {2, 0.5 * s, 0}});
    const std::filesystem::path file = scratch_folder() / "places.yaml";
    write_text(file, stored.yaml());
    return streaming({"slp-render", {"places=" + file.string()}, 1, 90})();
  };
}

/// Every stock graph that follows the head, while it turns.
void register_turning_heads() {
  const auto add = [](const std::string& name, const Streaming& job) {
    against_clock("turning/" + name, kStreamSeconds, streaming(job));
  };
  for (const std::string graph : {"array-binaural", "magls-binaural", "regions-binaural",
                                  "shotgun-binaural", "array-speakers", "binaural-speakers", "xtc"})
    add(graph, {graph, {}, 1, 90});
  add("binaural", {"binaural", {directions_of(8)}, 1, 90});
  add("ideal-binaural",
      {"ideal-binaural", {"paths=[[[0, 10]], [[0, 100]], [[0, 195]], [[0, 280]]]"}, 1, 90});
  against_clock("turning/slp-render", kStreamSeconds, stored_sources(6));
  // Noise is steady, so it is mapped less often than speech; `interval=0` is the most that can
  // cost.
  for (const auto& [name, setting] :
       {std::pair<std::string, std::string>{"circle-6", "array=circle-6"},
        {"stage", "window=5.3ms"},
        {"eigenmike", "array=eigenmike-32"},
        {"irregular-32", array_of(32)}}) {
    if (name != "circle-6") add("array-binaural/" + name, {"array-binaural", {setting}, 1, 90});
    add("array-binaural/" + name + "/every-frame",
        {"array-binaural", {setting, "map.interval=0"}, 1, 90});
  }
  add("magls-binaural/eigenmike", {"magls-binaural", {"array=eigenmike-32"}, 1, 90});
  // A head that nods as well seldom comes back to a design that is kept.
  add("magls-binaural/nodding", {"magls-binaural", {}, 1, 90, true});
  add("magls-binaural/eigenmike/nodding", {"magls-binaural", {"array=eigenmike-32"}, 1, 90, true});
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
  compare("graph/one-thread-over-two/regions", streaming({"regions-binaural", large, 1, 90}),
          streaming({"regions-binaural", large, 2, 90}));
  compare("graph/one-thread-over-two/eigenmike",
          streaming({"array-binaural", {"array=eigenmike-32"}, 1, 90}),
          streaming({"array-binaural", {"array=eigenmike-32"}, 2, 90}));

  register_turning_heads();
  const Workload plain = streaming({"array-binaural", {}, 1, 90});
  for (const std::string setting : {"follow=nose", "distance=2m", "dereverberate=true"})
    compare("shaping/" + setting, streaming({"array-binaural", {setting}, 1, 90}), plain);
  // Noise has no talkers, and a channel without one costs little.
  for (const std::string graph : {"talkers", "talker-beams"})
    against_clock("real-time/" + graph, 10,
                  rendering({graph, {"learning=online"}, "four-talkers", {"duration=10s"}}));
  against_clock("real-time/dereverberate", kStreamSeconds,
                streaming({"dereverberate", {"array=circle-6"}}));
  for (const double seconds : {0.3, 1.0})
    against_clock(fmt::format("real-time/room/{}s", seconds), kStreamSeconds,
                  surround_in_room(seconds));
  for (const std::string graph : {"array-ambix", "array-regions", "virtual-mic"})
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
