#include "engine/dsp/convolve.h"
#include "hrtf/hrir_set.h"
#include "hrtf/sofa.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::hrtf_test {
namespace {

RowBuffer heard(const Names& assignments, const PoseLog& poses = {}) {
  return run(stock_graph("binaural", assignments), click(2048, 100), 48000, poses);
}

TEST_CASE("a still source is convolved with its responses") {
  const RowBuffer x = noise(1, 3000);
  for (const double rate : {16000, 48000}) {
    const auto set = HrirSet::load(default_sofa(), rate, HrirSet::Equalisation::diffuse_field);
    HrirSet::Scratch scratch = set->make_scratch();
    const RowBuffer expected =
        convolve(x.row(0), set->response(direction(33, 12), 1, scratch), set->latency());
    CHECK(error(run(stock_graph("binaural", {"directions=[[33, 12]]"}), x, rate), expected) < -100);
  }
}

TEST_CASE("a source on the left is earlier and louder at the left ear") {
  const RowBuffer ears = heard({"directions=[[90, 0]]"});
  // Kuhn's low-frequency 3 a / c, for a head of 8.75 cm.
  CHECK(lead_seconds(ears.row(0), ears.row(1), 48000) == Near{765e-6, 90e-6});
  CHECK(level(ears.row(0)) > level(ears.row(1)) + 8);
}

TEST_CASE("turning the head is turning the scene the other way") {
  CHECK(error(heard({"directions=[[0, 0]]"}, still({40, 0, 0})), heard({"directions=[[-40, 0]]"})) <
        -80);
  CHECK(error(heard({"directions=[[0, 0]]"}, still({0, 30, 0})), heard({"directions=[[0, -30]]"})) <
        -80);
  CHECK(error(heard({"directions=[[90, 0]]"}, still({0, 0, 30})),
              heard({"directions=[[90, -30]]"})) < -80);
}

TEST_CASE(
    "a positioned source has its direction from the head, a gain of 1/r and its travel time") {
  const RowBuffer far = heard({"directions=[[90, 0]]"});
  RowBuffer expected(2, 2048);
  for (int ear = 0; ear < 2; ++ear) {
    for (int n = 480; n < 2048; ++n) expected[ear][n] = far[ear][n - 480] / 3.43F;
  }
  CHECK(error(heard({"positions=[[1, 5.43, 1]]"}, still({}, Vec3{1, 2, 1})), expected) < -80);
  CHECK(error(heard({"positions=[[1, 5.43, 1]]", "ears.seat=[1, 2, 1]"}), expected) < -80);
}

TEST_CASE("normalising gives the frontal response unit energy") {
  CHECK(mean_square(heard({"ears.normalise=true"}).rows()) * 2048 == Near{1, 1e-3});
}

TEST_CASE("a fast turn, a flight overhead and a walk through a source do not click") {
  const RowBuffer x = tone(1000, 48000, 60000);
  PoseLog spin;
  for (int step = 0; step < 20; ++step) spin.add(step / 8.0, {Rotation::from({90.0 * step}), {}});
  PoseLog walk;
  walk.add(0, {{}, Vec3{-1, 0.1, 0}});
  walk.add(1.25, {{}, Vec3{1, 0.1, 0}});
  for (const RowBuffer& ears :
       {run(stock_graph("binaural"), x, 48000, spin),
        run(stock_graph("binaural", {"paths=[[[0, 2, 2, 1], [1.25, -2, -2, 1]]]"}), x),
        run(stock_graph("binaural", {"positions=[[0, 0, 0]]"}), x, 48000, walk)}) {
    CHECK(splatter(ears.row(0).subspan(4000, 52000), 1000, 48000) < -55);
    CHECK(std::ranges::max(ears.rows()) < 4 * 2);
  }
}

TEST_CASE("a moving source ends where its path does, also through other nodes") {
  const Scratch scratch;
  const std::string path = scratch.write("path.csv", "time,azimuth\n0,0\n0.1,-70\n");
  const RowBuffer x = click(12000, 10000);
  const Graph graph = through("p: {type: place, in: in, paths: " + path +
                              "}, r: {graph: roundtrip, in: p}, last: {type: hrtf, in: r}");
  CHECK(error(run(graph, x), run(stock_graph("binaural", {"directions=-70"}), x)) < -60);
}

TEST_CASE("movement keeps time with the sound, wherever the graph's latency lies") {
  const RowBuffer x = noise(1, 24000);
  PoseLog turn = still({});
  turn.add(0.2, {});
  turn.add(0.2, {Rotation::from({-50}), {}});
  const std::string place = "p: {type: place, in: in, paths: [[[0.3, 0], [0.3, 40]]]}, ";
  const RowBuffer prompt = run(through(place + "last: {type: hrtf, in: p}"), x, 48000, turn);
  CHECK(
      error(run(through(
                    place +
                    "r: {graph: roundtrip, in: p, window: 8192samples}, last: {type: hrtf, in: r}"),
                x, 48000, turn),
            prompt) < -100);
  CHECK(error(run(through(place +
                          "h: {type: hrtf, in: p}, last: {graph: roundtrip, in: h, window: 0.2}"),
                  x, 48000, turn),
              prompt) < -100);
}

TEST_CASE("a receding source drops in pitch") {
  const RowBuffer ears = run(stock_graph("binaural", {"paths=[[[0, 20, 0, 0], [1, 26.86, 0, 0]]]"}),
                             tone(1000, 48000, 48000));
  CHECK(std::abs(transform_at(middle(ears.row(0)), 980, 48000)) >
        30 * std::abs(transform_at(middle(ears.row(0)), 1000, 48000)));
}

TEST_CASE("channels without places are refused") {
  CHECK(refusal_of("last: {type: hrtf, in: in}") == Has{"put a 'place' node before it"});
  CHECK(refusal_of("last: {graph: binaural, in: in}", 3) ==
        Has{"does not know where 3 channels are"});
  CHECK(refusal_of("last: {type: place, in: in, directions: [[0, 0]]}") ==
        Has{"has 2 channels, but 'directions' has 1"});
  CHECK(refusal_of("last: {type: place, in: in, directions: [[0, 0], [10, 120]]}") ==
        Has{"the azimuth comes first"});
}

}  // namespace
}  // namespace earfield::test::hrtf_test
