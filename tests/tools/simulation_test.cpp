#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"
#include "tools/lab/simulation/simulate.h"

namespace earfield::test::simulation_test {
namespace {

Scene short_scene(const std::string& text, const Names& assignments = {}) {
  return scene_of("duration: 0.2s\n" + text, assignments);
}

TEST_CASE("a plane wave reaches each microphone with the delay of its position") {
  const Simulation result =
      simulate(short_scene("sources: {a: {signal: tone, level: -3.0103, direction: [50, 20]}}"));
  const RowBuffer expected = plane_tone(circle_of(6, 0.04), direction(50, 20), 1000, 48000, 9600);
  for (int m = 0; m < 6; ++m)
    CHECK(error(middle(result.microphones.row(m)), middle(expected.row(m))) < -60);
}

TEST_CASE("a room adds each wall's image, later and weaker") {
  const Simulation result = simulate(
      short_scene("position: [1.675, 4, 4]\nroom: {size: [9, 8, 8], reflection: [0.5, 0, 0, "
                  "0, 0, 0], order: 2}\n"
                  "sources: {a: {signal: click, level: 0, position: [5.145, 4, 4]}}"));
  // The first microphone is 3.43 m from the source and 6.86 m from its image.
  const RowBuffer expected =
      sum(sum(RowBuffer(1, 9600), click(9600, 480), 1 / 3.43), click(9600, 960), 0.5 / 6.86);
  CHECK(error(result.microphones.row(0), expected.row(0)) < -80);
}

TEST_CASE("the microphones hear the sum of the images, and noise at the stated level") {
  const std::string text =
      "snr: 20dB\nsources: {a: {signal: pink, direction: 0}, b: {signal: white, direction: 90, "
      "start: 0.1}}";
  const Simulation result = simulate(short_scene(text));
  CHECK(error(result.microphones, sum(result.images[0], result.images[1])) == Near{-20, 0.2});
  CHECK(level(result.images[1].row(0).first(4700)) < -120);
  CHECK(simulate(short_scene(text)).microphones == result.microphones);
  CHECK(simulate(short_scene(text, {"seed=2"})).microphones != result.microphones);
}

TEST_CASE("a source that barely moves sounds as a still one") {
  const std::string text =
      "position: [2, 2, 1]\nroom: {size: [5, 4, 3], order: 1}\nhead: [[0, 30]]\nsources: {a: "
      "{signal: tone, path: [[0, 3, 3, 1]]}}";
  const Simulation still = simulate(short_scene(text));
  const Simulation moving =
      simulate(short_scene(text, {"sources.a.path=[[0, 3, 3, 1], [1, 3, 3, 1.000001]]"}));
  CHECK(error(moving.microphones, still.microphones) < -70);
  CHECK(error(moving.ears, still.ears) < -60);
}

TEST_CASE("an approaching source rises by c / (c - v)") {
  const Simulation result = simulate(
      short_scene("sources: {a: {signal: tone, path: [[0, 15, 0, 0], [0.2, 8.14, 0, 0]]}}"));
  const auto strength = [&](double hertz) {
    return std::abs(transform_at(middle(result.microphones.row(0)), hertz, 48000));
  };
  CHECK(strength(1111.1) > 4 * strength(1100));
}

TEST_CASE("the true ears are what the binaural graph gives") {
  const Scene scene = short_scene(
      "head: [[0, 20, 10, 5]]\nsources: {a: {signal: tone, direction: [80, 0], distance: 2}}");
  const RowBuffer rendered = run(stock_graph("binaural", {"positions=[[0.3472964, 1.9696155, 0]]"}),
                                 scene.dry, 48000, scene.poses);
  CHECK(error(simulate(scene).ears, rendered) < -60);
}

TEST_CASE("an impossible scene is refused with its cause") {
  const auto why = [](const Names& assignments) {
    return refusal([&] {
      short_scene(
          "position: [1, 1, 1]\nroom: {size: [3, 3, 3]}\nsources: {a: {signal: white, position: "
          "[2, 2, 2]}}",
          assignments);
    });
  };
  CHECK(why({"sources.a.position=[4, 1, 1]"}) ==
        Has{"source 'a': at 0 s it is at [4, 1, 1], outside the room"});
  CHECK(why({"sources.a.position=[1.04, 1, 1]"}) == Has{"on a microphone"});
  CHECK(why({"position=[0, 0, 0]"}) == Has{"set the array's 'position'"});
  CHECK(why({"sources.a.position=", "sources.a.direction=30"}) == Has{"needs a 'distance'"});
  CHECK(why({"room.ordr=2"}) == Has{"did you mean 'order'?"});
  CHECK(why({"room.reflection=[0.5, 0.5]"}) == Has{"2 values for 6 walls"});
  CHECK(why({"duration=1800"}) == Has{"the limit is"});
}

TEST_CASE("every stock scene loads") {
  for (const std::string& name : catalogue().stock->names(kScenes)) {
    CHECK(mean_square(Scene::load(name, *catalogue().stock, {}, ignore_warning).dry.rows()) > 0);
  }
}

}  // namespace
}  // namespace earfield::test::simulation_test
