#include "engine/io/flat_yaml.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::shaping_test {
namespace {

constexpr int kShapingRate = 16000;

Simulation hiss_from(const std::string& place, const Names& more = {}) {
  return simulate(scene_of(
      "rate: 16000\nduration: 1s\narray: circle-6\nsources: {a: {signal: white, " + place + "}}",
      more));
}

RowBuffer ears_with(const RowBuffer& microphones, Names settings, const PoseLog& poses = {}) {
  settings.insert(settings.begin(), {"array=circle-6", "calibrate=false"});
  return run(stock_graph("array-binaural", settings), microphones, kShapingRate, poses);
}

/// Of the last half, once all has settled.
double late_level(const RowBuffer& sound, int channel = 0) {
  return level(sound.row(channel).last(sound.width() / 2));
}

/// The sound at the array's centre, with the `weights` that some of `nodes` make.
RowBuffer weighted(const RowBuffer& microphones, const std::string& nodes,
                   const std::string& weights) {
  return run(through("mics: {type: input, in: in, array: circle-6}, s: {type: stft, in: mics}, "
                     "map: {type: direction-map, in: s}, " +
                     nodes + ", p: {type: field-ambix, in: [s, map, " + weights +
                     "], order: 0}, last: {type: istft, in: p}"),
             microphones, kShapingRate);
}

TEST_CASE("a focus keeps what is inside it, lowers the rest by its depth, and moves neither") {
  const RowBuffer mics = hiss_from("direction: 70").microphones;
  const RowBuffer plain = ears_with(mics, {});
  for (const auto& [setting, change] :
       std::vector<std::pair<Names, double>>{{{"focus=[60, 0]"}, 0},
                                             {{"focus=[60, -10]"}, 0},
                                             {{"focus=200", "depth=12dB"}, -12},
                                             {{"focus=200", "width=330deg"}, 0},
                                             {{"focus=200", "follow=off"}, 0}}) {
    const RowBuffer focused = ears_with(mics, setting);
    const std::string asked = joined(setting, " ");
    CAPTURE(asked);
    for (const int ear : {0, 1})
      CHECK(late_level(focused, ear) - late_level(plain, ear) == Near{change, 1});
  }
  CHECK(ears_with(mics, {"focus=200", "depth=0dB"}) == plain);
}

TEST_CASE("a focus stays in the world, or follows the nose or a talker") {
  const RowBuffer mics = hiss_from("direction: 70").microphones;
  const auto change = [&](const Names& settings, double yaw) {
    return late_level(ears_with(mics, settings, still({yaw}))) -
           late_level(ears_with(mics, {}, still({yaw})));
  };
  CHECK(change({"focus=70"}, -100) == Near{0, 1});
  CHECK(change({"follow=nose"}, 70) == Near{0, 1});
  CHECK(change({"follow=nose"}, -100) == Near{-20, 2});

  const RowBuffer two = simulate(talkers("circle-6", {"direction: 90", "direction: -90"},
                                         {"duration=3s", "sources.s1.level=-36dB"}))
                            .microphones;
  const auto leaning = [&](const Names& settings) {
    const RowBuffer ears = ears_with(two, settings);
    return late_level(ears, 0) - late_level(ears, 1);
  };
  CHECK(leaning({"follow=talker"}) > 2);
  CHECK(leaning({"focus.talker=1", "depth=40dB"}) * leaning({"focus.talker=2", "depth=40dB"}) < -4);
}

TEST_CASE("a focus is in the world's axes though the array was worn") {
  const Scratch scratch;
  const std::string wearer = "wearer=" + scratch.write("head.csv", "time,yaw\n0,100\n");
  const RowBuffer mics = hiss_from("direction: 20").microphones;
  const double plain = late_level(ears_with(mics, {wearer}));
  CHECK(late_level(ears_with(mics, {wearer, "focus=120"})) == Near{plain, 1});
  CHECK(late_level(ears_with(mics, {wearer, "focus=20"})) == Near{plain - 20, 2});
}

TEST_CASE("a focus that jumps makes no click, and a saved graph has where it went") {
  const RowBuffer mics =
      plane_tone(circle_of(6, 0.04), direction(70), 2000, kShapingRate, 2 * kShapingRate);
  Processor processor(catalogue(),
                      {"array-binaural", {}, {"array=circle-6", "calibrate=false", "focus=70"}},
                      {.rate = kShapingRate});
  CHECK(flat_yaml(processor.graph(), processor.plan(), {}).find("azimuth") == std::string::npos);
  const RowBuffer ears = play(processor, mics, 160, [&](int frame) {
    if (frame == kShapingRate) processor.set("focus.azimuth", "-110deg");
  });
  const Samples left = ears.row(0);
  CHECK(level(left.last(4000)) < level(left.subspan(8000, 4000)) - 15);
  // A step of 20 dB at one sample would splatter at some -20 dB.
  CHECK(splatter(middle(left), 2000, kShapingRate) < -45);
  CHECK(flat_yaml(processor.graph(), processor.plan(), {}) == Has{"azimuth: -110deg"});
}

TEST_CASE(
    "to set a focus's direction or talker is to follow it, and a saved graph keeps what it is") {
  const RowBuffer mics = hiss_from("direction: 70").microphones;
  const double plain = late_level(ears_with(mics, {}));
  CHECK(late_level(ears_with(mics, {"focus.azimuth=200"})) == Near{plain - 20, 1});

  Processor processor(catalogue(), {"array-binaural", {}, {"array=circle-6", "calibrate=false"}},
                      {.rate = kShapingRate});
  processor.set("focus.azimuth", "200deg");
  CHECK(late_level(play(processor, mics, 160)) == Near{plain - 20, 1});
  processor.set("focus.talker", "5");
  CHECK(late_level(play(processor, mics, 160)) == Near{plain, 1});
  CHECK(processor.alarms().at(0).label == "NO FOCUS");
  processor.set("focus.follow", "off");
  CHECK(flat_yaml(processor.graph(), processor.plan(), {}) == Has{"follow: off"});
}

TEST_CASE("each direction has its own gain, and weights multiply") {
  const RowBuffer mics = hiss_from("direction: 70").microphones;
  const auto change = [&](const std::string& nodes, const std::string& weights) {
    return late_level(weighted(mics, nodes, weights)) - late_level(mics);
  };
  const std::string gain =
      "w: {type: direction-gain, in: map, directions: [[200, 0], [70, 0]], gains: [-30dB, 6dB]";
  CHECK(change(gain + "}", "w") == Near{6, 1});
  CHECK(change(gain + ", amount: 0.5}", "[w, w]") == Near{6, 1});
  CHECK(change(gain + ", rotation: 60deg}", "w") == Near{0, 1});
  CHECK(change(gain + "}, v: {type: focus, in: map, direction: 0, depth: 10dB}", "[w, v]") ==
        Near{-4, 1});
}

TEST_CASE("the balance tells a source from a diffuse field") {
  const auto change = [](const RowBuffer& mics, const std::string& balance) {
    return late_level(weighted(mics, "w: {type: ambience, in: map, " + balance + "}", "w")) -
           late_level(weighted(mics, "w: {type: ambience, in: map}", "w"));
  };
  const RowBuffer direct = hiss_from("direction: 70").microphones;
  const RowBuffer diffuse =
      simulate(stock_scene("diffuse", {"rate=16000", "duration=1s"})).microphones;
  CHECK(change(direct, "ambience: -10dB") == Near{0, 1});
  CHECK(change(direct, "direct: -10dB") == Near{-10, 1.5});
  CHECK(change(diffuse, "ambience: -10dB") == Near{-10, 3});
}

TEST_CASE("a head that steps aside hears a source from its new side, by the law of distance") {
  const Simulation truth =
      hiss_from("position: [1.5, 0, 0]", {"head=[[0, 0, 0, 0, 0.75, -0.5, 0]]"});
  const PoseLog moved = still({}, Vec3{0.75, -0.5, 0});
  for (const char* known : {"distance=1.5m", "positions=[[1.5, 0, 0]]"}) {
    const RowBuffer ears = ears_with(truth.microphones, {known}, moved);
    for (const int ear : {0, 1})
      CHECK(late_level(ears, ear) == Near{late_level(truth.ears, ear), 1});
  }
  CHECK(ears_with(truth.microphones, {}, moved) == ears_with(truth.microphones, {}));
  // Through the source itself, its gain stops at 4.
  const RowBuffer through_it =
      ears_with(truth.microphones, {"distance=0.5m"}, still({}, Vec3{0.5, 0, 0}));
  CHECK(late_level(through_it) < late_level(ears_with(truth.microphones, {})) + 12 + 6);

  Names warnings;
  render_in_memory(stock_graph("array-binaural", {"array=circle-6", "distance=2m"}),
                   truth.microphones.rows(), kShapingRate,
                   {.poses = still({}, Vec3{3, 2, 1}),
                    .warn = [&](const std::string& text) { warnings.push_back(text); }});
  CHECK(joined(warnings, " ") == Has{"over 1 m from the array"});
}

TEST_CASE("a source goes to its own one of 24 regions, and the regions sum to the whole") {
  const Simulation truth = hiss_from("direction: 47");
  const RowBuffer regions = run(stock_graph("array-regions", {"array=circle-6", "regions=24"}),
                                truth.microphones, kShapingRate);
  REQUIRE(regions.count() == 24);
  RowBuffer rest(1, regions.width());
  for (int region = 0; region < 24; ++region) {
    if (region != 3)
      rest = sum(rest, first_frames(regions.rows().slice(region, 1), regions.width()));
  }
  CHECK(late_level(regions, 3) > late_level(rest) + 15);
  CHECK(late_level(regions, 3) == Near{late_level(truth.microphones), 1});
}

TEST_CASE("what cannot be shaped is refused") {
  const std::string map =
      "mics: {type: input, in: in, array: circle-6}, s: {type: stft, in: mics}, map: {type: "
      "direction-map, in: s}, last: {type: istft, in: p}, ";
  const std::string pressure = ", p: {type: field-ambix, in: [s, map, w]}";
  CHECK(refusal_of(map + "w: {type: focus, in: map, follow: nose}" + pressure, 6) ==
        Has{"put a 'nose'"});
  CHECK(refusal_of(map + "w: {type: focus, in: map, talker: 2}" + pressure, 6) ==
        Has{"cannot follow talker 2"});
  CHECK(refusal_of(map + "w: {type: focus, in: [map, map]}" + pressure, 6) ==
        Has{"'targets' must be tracked"});
  CHECK(refusal_of(map + "w: {type: track-talkers, in: map}" + pressure, 6) ==
        Has{"'weights' must come from"});
  CHECK(refusal_of("last: {graph: array-binaural, in: in, worn: true, distance: 1m}", 6) ==
        Has{"this one is worn"});
}

}  // namespace
}  // namespace earfield::test::shaping_test
