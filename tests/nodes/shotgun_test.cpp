#include <doctest/doctest.h>

#include "engine/host/render.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"
#include "tools/lab/simulation/simulate.h"

namespace earfield::test::shotgun_test {
namespace {

TEST_CASE("the stock shotguns are 41.8 degrees apart, on a diameter of 0.4 m") {
  const Plan plan = compile(stock_graph("shotgun-regions"), {});
  const Stream& beams = plan.find("beams")->outputs()[0]->stream();
  CHECK(beams.framing == Framing{256, 128});
  REQUIRE(beams.size() == 20);
  CHECK(degrees_between(beams.channels[0].place.vector, beams.channels[1].place.vector) ==
        Near{41.8, 0.05});
  CHECK(norm(plan.find("mics")->outputs()[0]->stream().channels[7].microphone.position) ==
        Near{0.2, 1e-4});
}

TEST_CASE("the simulator hears a cardioid alike whether the source is still or moving") {
  const Scratch scratch;
  const std::string start =
      "duration: 0.5s\narray: " + scratch.write("a.csv", "x,y,z,pattern\n0,0,0,cardioid\n") +
      "\nsources: {a: {signal: tone, level: 0dB, ";
  for (const std::string place : {"direction: 90}}", "path: [[0, 89.99, 0], [1, 90.01, 0]]}}"})
    CHECK(level(middle(simulate(scene_of(start + place)).microphones.row(0))) == Near{-6.02, 0.02});
}

TEST_CASE("on a moving talker in steady noise, each step improves what it is meant to") {
  const Scene scene = stock_scene("sports-hall", {"rate=16000", "sources.coach.level=-120dB"});
  const RowBuffer mics = simulate(scene).microphones;
  struct Scores {
    /// Of the output, the part in the regions within 30 degrees of the talker, in dB over the rest.
    double focus;
    /// The level while the talker speaks, over that just before.
    double contrast;
  };
  const auto score = [&](const Names& settings) {
    const RowBuffer regions = run(stock_graph("shotgun-regions", settings), mics, scene.rate);
    std::array<double, 2> energy{};
    double before = 0;
    for (int l = 0; l < regions.count(); ++l) {
      before += mean_square(regions.row(l).subspan(27000, 4500));
      for (int start = 32000; start < regions.width(); start += 1600) {
        const Vec3 talker = scene.sources[0].at((start + 800.0) / scene.rate).vector;
        const bool near = degrees_between(talker, scene.microphones[l].axis) < 30;
        energy[near ? 0 : 1] += mean_square(regions.row(l).subspan(start, 1600)) / 60;
      }
    }
    return Scores{decibels(energy[0] / energy[1]), decibels((energy[0] + energy[1]) / before)};
  };
  const Scores direct = score({"floor=0dB"});
  const Scores wiener = score({"floor=-30dB", "denoise=false", "suppress=false"});
  const Scores suppressed = score({"floor=-30dB", "denoise=false"});
  const Scores denoised = score({"floor=-30dB"});
  CHECK(wiener.focus > direct.focus + 6);
  CHECK(suppressed.focus > wiener.focus + 1);
  CHECK(denoised.contrast > suppressed.contrast + 6);
  CHECK(denoised.contrast > direct.contrast + 6);
}

TEST_CASE("suppression leaves a winner on each side, and both steps work in regions") {
  const auto array = circle_of(6, 0.04);
  const RowBuffer mics = sum(plane_tone(array, direction(20), 3000, 48000, 96000),
                             plane_tone(array, direction(180), 4000, 48000, 96000), 0.5);
  const auto level_of = [&](const Names& settings, int region) {
    return level(run(stock_graph("regions", settings), mics).row(region).subspan(88000, 4000));
  };
  CHECK(level_of({"floor=-60dB"}, 1) > -40);
  CHECK(level_of({"floor=-60dB", "suppress=true"}, 1) < -60);
  CHECK(level_of({"floor=-60dB", "suppress=true"}, 3) == Near{-9, 1});
  CHECK(level_of({"floor=-60dB", "denoise=true"}, 3) < -55);
}

TEST_CASE("omnidirectional microphones are no beams") {
  CHECK(refusal([] { compile(stock_graph("shotgun-binaural", {"array=circle-6"}), {}); }) ==
        Has{"microphone 1 is omnidirectional"});
}

}  // namespace
}  // namespace earfield::test::shotgun_test
