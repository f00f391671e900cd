#include <doctest/doctest.h>

#include "engine/space/directions.h"
#include "engine/space/spherical_harmonics.h"
#include "nodes/field/ambix_decoder.h"
#include "tests/support/checks.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"
#include "tools/lab/metrics/cues.h"

namespace earfield::test::field_test {
namespace {

constexpr int kRate = 24000;

Scene talkers(Names changes) {
  changes.insert(changes.begin(), {"rate=24000", "duration=2.5s"});
  return stock_scene("four-talkers", changes);
}

Names in_room() { return {"room={size: [6, 5, 3], reflection: 0.7, order: 3}"}; }

/// The geometric mean of the errors in level difference, coherence and spectrum.
double cue_error(const RowBuffer& ears, const RowBuffer& truth) {
  const CueErrors cues = cue_errors(ears.rows(), truth.rows(), kRate);
  return std::cbrt(cues.level_difference_decibels * cues.coherence * cues.spectrum_decibels);
}

/// That of array-binaural over that of MagLS.
double against_magls(const Names& scene_changes, const std::string& array = "circle-6",
                     const std::string& window = "21.3ms") {
  Names changes = scene_changes;
  changes.push_back("array=" + array);
  const Scene scene = talkers(changes);
  const Simulation truth = simulate(scene);
  const auto error_of = [&](const std::string& graph, const std::string& length) {
    return cue_error(run(stock_graph(graph, {"array=" + array, "window=" + length}),
                         truth.microphones, kRate, scene.poses),
                     truth.ears);
  };
  return error_of("array-binaural", window) / error_of("magls-binaural", "21.3ms");
}

TEST_CASE("MagLS gives a dense array the head's own time and level differences") {
  const Scene scene = scene_of(
      "rate: 24000\nduration: 0.3s\narray: eigenmike-32\nhead: [[0, 30, 20, 0]]\n"
      "sources: {a: {signal: click, start: 0.1s, direction: [100, 30]}}");
  const Simulation truth = simulate(scene);
  const RowBuffer ears = run(stock_graph("magls-binaural", {"array=eigenmike-32"}),
                             truth.microphones, kRate, scene.poses);
  CHECK(lead_seconds(ears.row(0), ears.row(1), kRate) ==
        Near{lead_seconds(truth.ears.row(0), truth.ears.row(1), kRate), 20e-6});
  for (int ear = 0; ear < 2; ++ear)
    CHECK(level(ears.row(ear)) == Near{level(truth.ears.row(ear)), 1.5});
}

TEST_CASE("the parametric renderer beats MagLS, free or in a room, on any kind of array") {
  CHECK(against_magls({"head=[[0, 63]]"}) < 0.45);
  CHECK(against_magls(in_room()) < 0.9);
  CHECK(against_magls({"head=[[0, 63]]"}, "tetrahedron") < 0.7);
}

TEST_CASE("it follows a head that tumbles, under raised and lowered sources") {
  const Names scene{"head=[[0, 0, 0, 0], [2.5, 100, 40, -50]]", "sources.one.direction=[20, 40]",
                    "sources.two.direction=[120, -25]"};
  CHECK(against_magls(scene, "tetrahedron") < 0.8);
  CHECK(against_magls(scene, "eigenmike-32") < 0.9);
}

TEST_CASE("reduced to two components, a circle still tells left from right") {
  const Simulation truth =
      simulate(scene_of("rate: 16000\nduration: 0.5s\narray: circle-6\nsources: {a: {signal: "
                        "white, direction: 70}}"));
  const RowBuffer ears =
      run(stock_graph("array-binaural", {"map.components=2"}), truth.microphones, 16000);
  CHECK(level(ears.row(0)) - level(ears.row(1)) > 4);
}

TEST_CASE("with mismatched microphones it is still no worse than MagLS") {
  Names changes = in_room();
  changes.emplace_back("errors={gain: 1dB, position: 1mm}");
  CHECK(against_magls(changes) < 1);
  CHECK(against_magls({changes[1]}) < 1);
}

TEST_CASE("the stage setting waits under 5.4 ms, and still beats MagLS") {
  const Plan plan = compile(stock_graph("array-binaural", {"window=5.3ms"}), {});
  CHECK(plan.latency() + plan.tick() <= 0.0054 * 48000);
  CHECK(against_magls({"head=[[0, 63]]"}, "circle-6", "5.3ms") < 1);
  CHECK(against_magls(in_room(), "circle-6", "5.3ms") < 1);
}

TEST_CASE("a steady diffuse field keeps its level, and wavers little more than it should") {
  const Simulation truth = simulate(stock_scene("diffuse", {"rate=24000"}));
  const RowBuffer ears = run(stock_graph("array-binaural"), truth.microphones, kRate);
  CHECK(excess_modulation(ears.rows(), truth.ears.rows(), kRate) < 0.5);
  CHECK(level(ears.row(0)) == Near{level(truth.ears.row(0)), 1.5});
}

TEST_CASE("ambience keeps its treble where it looks like noise, as to a tetrahedron's cardioids") {
  const Simulation truth =
      simulate(stock_scene("diffuse", {"rate=24000", "duration=2s", "array=tetrahedron"}));
  const RowBuffer ears =
      run(stock_graph("array-binaural", {"array=tetrahedron"}), truth.microphones, kRate);
  const auto treble = [](const RowBuffer& sound) {
    double power = 0;
    for (int hertz = 5000; hertz < 10000; hertz += 50)
      power += std::norm(transform_at(sound.row(0), hertz, kRate));
    return decibels(power);
  };
  CHECK(treble(ears) == Near{treble(truth.ears), 2});
}

TEST_CASE("spherical harmonics have AmbiX's closed forms") {
  const Vec3 u = direction(35, 20);
  const auto [x, y, z] = u;
  const double root3 = std::numbers::sqrt3;
  const std::vector<double> closed{1,
                                   y,
                                   z,
                                   x,
                                   root3 * x * y,
                                   root3 * y * z,
                                   (3 * z * z - 1) / 2,
                                   root3 * x * z,
                                   root3 / 2 * (x * x - y * y),
                                   std::sqrt(5.0 / 8) * y * (3 * x * x - y * y),
                                   std::sqrt(15) * x * y * z,
                                   std::sqrt(3.0 / 8) * y * (5 * z * z - 1),
                                   z * (5 * z * z - 3) / 2,
                                   std::sqrt(3.0 / 8) * x * (5 * z * z - 1),
                                   std::sqrt(15) / 2 * z * (x * x - y * y),
                                   std::sqrt(5.0 / 8) * x * (x * x - 3 * y * y)};
  const Harmonics ours = spherical_harmonics(3, u);
  for (int c = 0; c < 16; ++c) CHECK(ours[c] == Near{closed[c], 1e-12});
}

TEST_CASE("a source is encoded with its own harmonics, to the third order") {
  for (const std::string array : {"tetrahedron", "eigenmike-32", "circle-6"}) {
    CAPTURE(array);
    const Scene scene = scene_of("rate: 16000\nduration: 1.5s\narray: " + array +
                                 "\nsources: {a: {signal: white, direction: [-52, 27]}}");
    const RowBuffer ambix = run(stock_graph("array-ambix", {"array=" + array, "below=0"}),
                                simulate(scene).microphones, 16000);
    const Harmonics harmonics = spherical_harmonics(3, direction(-52, 27));
    std::vector<RowBuffer> wanted;
    wanted.reserve(16);
    for (const double gain : std::span(harmonics).first(16))
      wanted.push_back(sum(scene.dry, scene.dry, gain - 1));
    // A flat array is unsure of the elevation.
    CHECK(error(ambix, stack(wanted)) < (array == "circle-6" ? -8 : -12));
  }
}

TEST_CASE("from microphones to loudspeakers, the ears get nearly what they would have had") {
  const Scene scene = talkers({"position=[0, 0, 0]", "head=[[0, 10]]"});
  const Simulation truth = simulate(scene);
  const auto error_with = [&](const std::string& method) {
    const RowBuffer feeds = run(stock_graph("array-speakers", {"method=" + method}),
                                truth.microphones, kRate, scene.poses);
    return cue_errors(play_back(scene, {0.6 * direction(30), 0.6 * direction(-30)}, feeds).rows(),
                      truth.ears.rows(), kRate)
        .level_difference_decibels;
  };
  CHECK(error_with("least-squares") < 1);
  CHECK(error_with("none") > 2);
}

TEST_CASE("a user's copy of the first release's array-binaural still renders truly") {
  const Graph stored = through(
      "mics: {type: input, in: in, array: circle-6}, spectra: {type: stft, in: mics}, "
      "map: {type: direction-map, in: spectra}, head: {type: field-ears, in: {signal: spectra, "
      "map: map}}, "
      "matched: {type: match-covariance, in: {signal: head, missing: head.missing}}, last: {type: "
      "istft, in: matched}");
  const Simulation truth = simulate(talkers({}));
  CHECK(cue_error(run(stored, truth.microphones, kRate), truth.ears) <
        1.1 * cue_error(run(stock_graph("array-binaural"), truth.microphones, kRate), truth.ears));
}

TEST_CASE("silence gives silence, and neither faint nor huge sound upsets the map") {
  const RowBuffer sound = noise(6, 6000);
  for (const std::string graph : {"array-binaural", "array-ambix", "magls-binaural"}) {
    CHECK(peak_of(run(stock_graph(graph), RowBuffer(6, 6000)).rows()) == 0);
    const double usual = level(run(stock_graph(graph), sound).row(0));
    for (const double gain : {1e-6, 1e10})
      CHECK(level(run(stock_graph(graph), sum(RowBuffer(6, 6000), sound, gain)).row(0)) ==
            Near{usual + decibels(gain * gain), 0.1});
  }
}

TEST_CASE("a source halfway between two virtual loudspeakers gives half of itself to each") {
  const Simulation truth = simulate(scene_of(
      "rate: 16000\nduration: 1s\narray: circle-6\nsources: {a: {signal: white, direction: 45, "
      "distance: 2m}}"));
  const RowBuffer feeds = run(panning_graph({"pan.horizon=12"}), truth.microphones, 16000);
  REQUIRE(feeds.count() == 12 + 2 * 8 + 2);
  const double whole = level(middle(truth.microphones.row(0)));
  for (int c = 0; c < feeds.count(); ++c) {
    CAPTURE(c);
    const double share = level(middle(feeds.row(c))) - whole;
    CHECK((c == 1 || c == 2 ? share == Near{-6, 1} : share < -20));
  }
}

TEST_CASE("an AmbiX decoder's loudspeakers, encoded again, give back what it was given") {
  const std::vector<Vec3> loudspeakers = sphere_directions(32);
  const RowBuffer decoder = ambix_decoder(3, loudspeakers);
  for (int given = 0; given < 16; ++given) {
    for (int c = 0; c < 16; ++c) {
      double sum = 0;
      for (int s = 0; s < 32; ++s)
        sum += spherical_harmonics(3, loudspeakers[s])[c] * decoder[s][given];
      REQUIRE(sum == Near{c == given ? 1.0 : 0.0, 1e-5});
    }
  }
}

}  // namespace
}  // namespace earfield::test::field_test
