#include <random>
#include <thread>

#include "nodes/field/design_cache.h"
#include "tests/support/checks.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::magls_test {
namespace {

double degrees_apart(Rotation a, Rotation b) {
  return 2 * degrees(std::asin(std::min(1.0, norm((a * b.inverse()).v))));
}

TEST_CASE("the corners round any orientation average to it, and the nearest is among them") {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> angle(-180, 180);
  for (int trial = 0; trial < 300; ++trial) {
    // Some look straight up, where yaw and roll are one.
    const Rotation head =
        Rotation::from({angle(random), trial < 10 ? 90 : angle(random), angle(random)});
    const LatticePlace place(head);
    Rotation mean{0, {}};
    double weights = 0;
    for (const auto& [point, weight] : place.corners()) {
      const Rotation own = point.orientation();
      const double signed_weight = std::copysign(weight, own.w * head.w + dot(own.v, head.v));
      mean = {mean.w + signed_weight * own.w, mean.v + signed_weight * own.v};
      weights += std::abs(weight);
    }
    CHECK(weights == Near{1, 1e-12});
    CHECK(degrees_apart(mean.normalised(), head) < 0.25);
    CHECK(place.steps_from(place.nearest()) <= 0.5);
    CHECK(std::ranges::count(place.corners(), place.nearest(), &LatticePlace::Corner::point) == 1);
  }
  CHECK(LatticePlace(Rotation::about(kUp, 177)).corners()[2].weight == 0);
}

TEST_CASE("a point is designed once, and a full cache gives up the one that is longest unused") {
  int designs = 0;
  DesignCache cache(
      [&](Rotation head, ComplexBinMatrix& filters) {
        ++designs;
        // So large that the fewest are kept, which is 16.
        filters = ComplexBinMatrix(1, 1, 200'000);
        filters.set(0, 0, 0, static_cast<float>(head.angles().yaw));
      },
      nullptr);
  const auto yaw_at = [&](int step) { return *cache.at({{step, 0, 0}})->entry(0, 0); };
  for (int step = 0; step < 30; ++step) {
    CHECK(yaw_at(step) == Near{5.0 * step, 1e-4});
    CHECK(yaw_at(1) == Near{5, 1e-4});
  }
  CHECK(yaw_at(15) == Near{75, 1e-4});
  CHECK(designs == 30);
  CHECK(yaw_at(14) == Near{70, 1e-4});
  CHECK(designs == 31);
}

RowBuffer noise_from_front() {
  return simulate(scene_of("rate: 24000\nduration: 0.2s\narray: eigenmike-32\n"
                           "sources: {a: {signal: white, direction: 0}}"))
      .microphones;
}

TEST_CASE("between the points of the lattice, the time difference follows the head evenly") {
  const RowBuffer sound = noise_from_front();
  const auto lead_at = [&](double yaw) {
    const RowBuffer ears = run(stock_graph("magls-binaural", {"array=eigenmike-32", "window=10ms"}),
                               sound, 24000, still({yaw}));
    return lead_seconds(ears.row(1), ears.row(0), 24000);
  };
  const double from = lead_at(10);
  const double to = lead_at(15);
  // A head's is about 9 microseconds a degree.
  CHECK(to - from == Near{45e-6, 15e-6});
  CHECK(lead_at(12) == Near{std::lerp(from, to, 0.4), 3e-6});
}

TEST_CASE("no orientation has notches that the points of the lattice lack") {
  const RowBuffer sound = noise(6, 24000);
  const auto treble_at = [&](YawPitchRoll head) {
    const RowBuffer ears = run(stock_graph("magls-binaural"), sound, 48000, still(head));
    std::vector<double> levels;
    for (int hertz = 9000; hertz < 18000; hertz += 1000)
      levels.push_back(band_level(ears, hertz, hertz + 1000, 48000));
    return levels;
  };
  const std::vector<double> corner = treble_at({40, 10, 0});
  const std::vector<double> within = treble_at({42.4, 12.3, 2.2});
  for (std::size_t band = 0; band < corner.size(); ++band)
    CHECK(within[band] == Near{corner[band], 0.5});
}

TEST_CASE("live, a head that leaves each point before its design is ready is still followed") {
  Processor processor(catalogue(), {.name = "magls-binaural", .settings = {"array=eigenmike-32"}},
                      {.rate = 24000, .block = 256, .realtime = true});
  const RowBuffer sound = noise_from_front();
  double right_over_left = 0;
  for (int hop = 0; hop < 16; ++hop) {
    processor.set_pose({Rotation::about(kUp, 7.0 * hop)});
    const RowBuffer ears = play(processor, stretch_of(sound.rows(), 256 * hop, 256), 256);
    right_over_left = level(ears.row(1)) - level(ears.row(0));
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
  CHECK(right_over_left > 4);
}

TEST_CASE("live, the filters for a head that has turned become those of an offline render") {
  const auto turned = [](bool realtime) {
    auto processor = std::make_unique<Processor>(
        catalogue(), YamlSource{.name = "magls-binaural"},
        Processor::Options{.rate = 24000, .block = 1024, .realtime = realtime});
    processor->set_pose({Rotation::from({63, 17, -8})});
    return processor;
  };
  const auto offline = turned(false);
  const auto live = turned(true);
  const RowBuffer sound = noise(6, 1024);
  // The job takes as long as it takes.
  bool same = false;
  for (int block = 0; block < 3000 && !same; ++block) {
    same = error(play(*live, sound, 1024), play(*offline, sound, 1024)) < -100 && block > 2;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  CHECK(same);
}

}  // namespace
}  // namespace earfield::test::magls_test
