#include <doctest/doctest.h>

#include "engine/graph/channel_labels.h"
#include "engine/space/directions.h"
#include "nodes/loudspeakers/vbap.h"
#include "tests/support/checks.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::pan_test {
namespace {

RowBuffer panned(const std::string& source, const std::string& loudspeakers,
                 const RowBuffer& input) {
  return run(through(fmt::format("p: {{type: place, in: in, {}}}, last: {{type: pan, in: p, {}}}",
                                 source, loudspeakers)),
             input);
}

TEST_CASE("a pair follows the tangent law, and a source on a loudspeaker is there alone") {
  const RowBuffer pair = panned("directions: [[10, 0]]", "layout: stereo", click(99, 5));
  CHECK((pair[0][5] - pair[1][5]) / (pair[0][5] + pair[1][5]) ==
        Near{std::tan(radians(10)) / std::tan(radians(30)), 1e-5});
  CHECK(std::hypot(pair[0][5], pair[1][5]) == Near{1, 1e-6});
  const RowBuffer surround = panned("directions: [[-110, 0]]", "layout: 5.1", click(99, 5));
  for (int c = 0; c < 6; ++c) CHECK(surround[c][5] == Near{c == 5 ? 1.0 : 0.0, 1e-5});
  const RowBuffer input = noise(6, 300);
  CHECK(error(panned("layout: 5.1", "layout: 5.1", input), input) < -90);
  CHECK(refusal_of("p: {type: place, in: in, directions: [9, 0]}, last: {type: pan, in: p, "
                   "directions: [[5, 0], [365, 0]]}") ==
        Has{"loudspeakers 1 and 2 are in one direction"});
}

TEST_CASE(
    "on any layout the power is constant and the gains continuous; amid loudspeakers they point at "
    "the source") {
  const std::vector<Vec3> dome =
      speaker_directions(speakers_in_layout("FL+FR+FC+BL+BR+SL+SR+TFL+TFR+TBL+TBR"));
  for (const auto& layout : {dome,
                             {kFront},
                             {kUp},
                             circle_directions(2),
                             circle_directions(3),
                             sphere_directions(20),
                             {direction(20, 10), direction(25, 50), direction(-40, -5)}}) {
    const Vbap vbap(layout);
    Floats gains(layout.size());
    Floats nudged(layout.size());
    for (const Vec3 source : sphere_directions(300)) {
      vbap.gains(source, gains);
      vbap.gains(unit(source + Vec3{1e-4, 2e-4, -1e-4}), nudged);
      Vec3 pointing;
      for (std::size_t s = 0; s < layout.size(); ++s) pointing = pointing + gains[s] * layout[s];
      CHECK(mean_square(gains) * static_cast<double>(gains.size()) == Near{1, 1e-5});
      CHECK(error(nudged, gains) < -35);
      const bool amid = layout.size() == 20 || (layout == dome && source.z > 0 && source.z < 0.45);
      if (amid) CHECK(norm(unit(pointing) - source) < 1e-4);
    }
  }
  Floats overhead(dome.size());
  Vbap(dome).gains(kUp, overhead);
  for (int top = 7; top < 11; ++top) CHECK(overhead[top] == Near{0.5, 1e-5});
}

TEST_CASE("loudspeakers at unlike distances arrive together, and a moving source does not click") {
  // The right one is 343 samples nearer, at half the distance.
  const double near = 343 * kSpeedOfSound / 48000 / std::numbers::sqrt2;
  const RowBuffer feeds = panned(
      "directions: [[0, 0]]",
      fmt::format("positions: [[{0}, {0}, 0], [{1}, -{1}, 0]]", 2 * near, near), click(999, 5));
  CHECK(feeds[0][5] == Near{std::sqrt(0.5), 1e-5});
  CHECK(feeds[1][348] == Near{std::sqrt(0.5) / 2, 1e-5});
  const RowBuffer moving =
      panned("paths: [[[0, -90], [0.5, 90]]]", "layout: 7.1", tone(1000, 48000, 24000));
  CHECK(splatter(middle(moving.row(2)), 1000, 48000) < -60);
}

}  // namespace
}  // namespace earfield::test::pan_test
