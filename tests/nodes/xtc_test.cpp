#include <random>
#include <thread>

#include <doctest/doctest.h>

#include "engine/dsp/convolve.h"
#include "engine/host/render.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"
#include "tools/lab/simulation/simulate.h"

namespace earfield::test::xtc_test {
namespace {

constexpr int kRate = 16000;
constexpr int kLength = 4096;
constexpr Vec3 kSeat{1.3, 2.1, 1.2};

/// The room as it really is; the canceller believes in the default one, with the head at `kSeat`.
struct Truth {
  Vec3 head = kSeat;
  double yaw = 0;
  int order = 3;
  /// How far the walls at 0, and those opposite, are from where they should be.
  Vec3 near_walls;
  Vec3 far_walls;
};

/// The simulator's responses, in the order of a plant file.
RowBuffer plant_of(const Truth& truth) {
  const auto text = [](Vec3 v) { return fmt::format("[{}, {}, {}]", v.x, v.y, v.z); };
  std::vector<RowBuffer> ears;
  for (const double azimuth : {30, -30}) {
    const std::string scene = fmt::format(
        "rate: {}\nduration: {}samples\narray: pair\nposition: {}\nhead: [[0, {}]]\n"
        "room: {{size: {}, order: {}}}\nsources: {{a: {{signal: click, level: 0dB, position: "
        "{}}}}}",
        kRate, kLength, text(truth.head - truth.near_walls), truth.yaw,
        text(Vec3{2.5, 5.6, 3} + truth.far_walls - truth.near_walls), truth.order,
        text(kSeat + 0.6 * direction(azimuth) - truth.near_walls));
    ears.push_back(simulate(scene_of(scene)).ears);
  }
  return stack(ears);
}

/// Row 2 input + speaker.
RowBuffer filters_of(Names settings, const PoseLog& poses = {}) {
  settings.insert(settings.begin(), {"seat=[1.3, 2.1, 1.2]", "room=[2.5, 5.6, 3]"});
  const Graph graph = stock_graph("xtc", settings);
  const RowBuffer one = click(kLength, 512);
  const RowBuffer none(1, kLength);
  return stack(
      {run(graph, stack({one, none}), kRate, poses), run(graph, stack({none, one}), kRate, poses)});
}

/// Row 2 input + ear.
RowBuffer heard(const RowBuffer& filters, const RowBuffer& plant) {
  const auto of_input = [&](int input) {
    return sum(convolve(filters.row(2 * input), plant.rows().slice(0, 2)),
               convolve(filters.row(2 * input + 1), plant.rows().slice(2, 2)));
  };
  return stack({of_input(0), of_input(1)});
}

double level_at(Samples response, double hertz) {
  return decibels(std::norm(transform_at(response, hertz, kRate)));
}

/// Song et al.'s eq. 9, from 200 Hz to 7 kHz.
double separation(const RowBuffer& filters, const RowBuffer& plant) {
  const RowBuffer ears = heard(filters, plant);
  double total = 0;
  for (int hertz = 200; hertz < 7000; hertz += 68) {
    total += level_at(ears.row(0), hertz) - level_at(ears.row(1), hertz) +
             level_at(ears.row(3), hertz) - level_at(ears.row(2), hertz);
  }
  return total / 200;
}

double peak_gain(const RowBuffer& filters) {
  double peak = -300;
  for (int row = 0; row < 4; ++row) {
    for (int hertz = 0; hertz <= 8000; hertz += 40)
      peak = std::max(peak, level_at(filters.row(row), hertz));
  }
  return peak;
}

TEST_CASE("each order of reflections that is modelled separates the ears further") {
  const RowBuffer plant = plant_of({});
  double before = separation(filters_of({"method=none"}), plant);
  for (const std::string order : {"order=0", "order=1", "order=3"}) {
    const double now = separation(filters_of({order}), plant);
    CHECK(now > before + 3);
    before = now;
  }
  CHECK(before > 25);
}

TEST_CASE("the ear gets a flat response, on time, from filters of bounded gain") {
  const RowBuffer filters = filters_of({"order=3"});
  const RowBuffer ears = heard(filters, plant_of({}));
  for (const double hertz : {300, 2500, 6000})
    CHECK(level_at(ears.row(0), hertz) == Near{level_at(ears.row(0), 1000), 1});
  CHECK(std::ranges::max_element(ears.row(0)) - ears.row(0).begin() ==
        Near{512 + 0.6 / 343 * kRate + 15, 8});
  CHECK(peak_gain(filters) < 9.5);
  CHECK(peak_gain(filters_of({"order=3", "cancel.most_gain=3dB"})) < 3.5);
  // The lowest notes go straight to their own loudspeaker.
  CHECK(level_at(filters.row(0), 30) - level_at(filters.row(1), 30) > 20);
}

TEST_CASE("the canceller follows a head that has moved and turned") {
  const Vec3 head = kSeat + Vec3{-0.1, 0.25, 0.05};
  const RowBuffer plant = plant_of({.head = head, .yaw = -20});
  CHECK(separation(filters_of({"order=3"}, still({-20}, head)), plant) > 25);
  CHECK(separation(filters_of({"order=3"}), plant) < 8);
}

TEST_CASE("LMS converges towards the least-squares filters") {
  const RowBuffer plant = plant_of({.order = 0});
  CHECK(separation(filters_of({"order=0", "method=lms"}), plant) > 25);
  CHECK(separation(filters_of({"method=lms"}), plant_of({})) >
        separation(filters_of({"order=0", "method=lms"}), plant_of({})) + 2);
}

TEST_CASE("a measured plant stands in for the model") {
  const Scratch scratch;
  const RowBuffer plant = plant_of({.head = kSeat + 0.1 * kLeft, .yaw = 10});
  CHECK(separation(filters_of({"plant=" + scratch.write("plant.wav", plant, kRate)}), plant) > 25);
  CHECK(refusal([&] { filters_of({"plant=" + scratch.write("two.wav", noise(2, 99), kRate)}); }) ==
        Has{"4 channels"});
}

TEST_CASE("bass has no hole where the filters turn into stereo, whatever the plant's polarity") {
  const Scratch scratch;
  const RowBuffer plant = plant_of({.order = 0});
  const auto mono_level = [](const RowBuffer& ears, double hertz) {
    return decibels(std::norm(transform_at(ears.row(0), hertz, kRate) +
                              transform_at(ears.row(2), hertz, kRate)));
  };
  const RowBuffer stereo = heard(filters_of({"method=none"}), plant);
  const RowBuffer inverted = sum(RowBuffer(4, kLength), plant, -1);
  for (const std::string& setting :
       Names{"order=0", "method=lms", "cancel.low=300Hz",
             "plant=" + scratch.write("plant.wav", plant, kRate),
             "plant=" + scratch.write("inverted.wav", inverted, kRate)}) {
    CAPTURE(setting);
    const RowBuffer ears = heard(filters_of({"order=0", setting}), plant);
    for (int hertz = 40; hertz <= 400; hertz += 20)
      CHECK(mono_level(ears, hertz) == Near{mono_level(stereo, hertz), 3});
  }
}

TEST_CASE("side-on, on a loudspeaker or out of the room, the sound is plain stereo") {
  for (const PoseLog& pose :
       {still({90}), still({}, kSeat + 0.6 * direction(30)), still({}, Vec3{-30, 2, 1})}) {
    const RowBuffer filters = filters_of({}, pose);
    CHECK(peak_gain(filters) < 2);
    CHECK(level(filters.row(2)) < level(filters.row(3)) - 60);
  }
}

TEST_CASE("told how unsure its geometry is, the room model does no worse than none") {
  const RowBuffer without = filters_of({"order=0"});
  const RowBuffer without_careful = filters_of({"order=0", "head_error=1cm"});
  const RowBuffer trusting = filters_of({"order=3"});
  const RowBuffer careful = filters_of({"order=3", "head_error=1cm", "wall_error=2cm"});
  std::mt19937 random(1);
  std::normal_distribution normal;
  const auto error_of = [&](double metres) {
    return metres * Vec3{normal(random), normal(random), normal(random)};
  };
  std::array<double, 4> mean{};
  for (int trial = 0; trial < 10; ++trial) {
    const RowBuffer plant =
        plant_of({kSeat + error_of(0.01), 0, 3, error_of(0.02), error_of(0.02)});
    mean[0] += separation(without, plant) / 10;
    mean[1] += separation(without_careful, plant) / 10;
    mean[2] += separation(trusting, plant) / 10;
    mean[3] += separation(careful, plant) / 10;
  }
  CHECK(mean[3] >= std::max(mean[0], mean[1]));
  CHECK(mean[3] > mean[2] + 0.5);
}

TEST_CASE("a head whose place is hardly known gets stereo, not silence") {
  CHECK(level_at(filters_of({"head_error=0.5"}).row(0), 3000) ==
        Near{level_at(filters_of({"method=none"}).row(0), 3000), 0.5});
}

TEST_CASE("a moving head makes no clicks") {
  PoseLog poses;
  poses.add(0, {{}, Vec3{}});
  poses.add(1, {Rotation::from({100}), Vec3{0, 0.3, 0}});
  const RowBuffer steady = tone(1000, 48000, 48000);
  CHECK(splatter(
            middle(
                run(stock_graph("xtc"), stack({steady, RowBuffer(1, 48000)}), 48000, poses).row(0)),
            1000, 48000) < -55);
}

TEST_CASE("live, the filters come from another thread and end as they do offline") {
  const Plan plan = compile(stock_graph("xtc"), {.realtime = true});
  const HeadState head{{Rotation::from({20}), Vec3{0, 0.1, 0}}};
  const RowBuffer steady = stack({tone(375, 48000, 9600), tone(3000, 48000, 9600)});
  const RowBuffer offline = run(stock_graph("xtc"), steady, 48000, still({20}, Vec3{0, 0.1, 0}));
  // Both tones repeat in every tick.
  const Samples wanted = offline.row(0).subspan(40 * 128 - plan.latency(), 128);
  double difference = 0;
  for (int tick = 0; tick < 20000 && (tick < 20 || difference > -80); ++tick) {
    copy(first_frames(steady.rows(), 128).rows(), plan.input->at(tick));
    plan.run(tick, {{&head, 1}}, Workers::none());
    difference = error(plan.outputs[0]->at(tick).row(0), wanted);
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
  CHECK(difference <= -80);
}

TEST_CASE("the whole system puts a source at the left ear") {
  const RowBuffer feeds =
      run(stock_graph("binaural-speakers", {"positions=[[1.3, 3.6, 1.2]]", "order=3"}),
          click(kLength, 512), kRate);
  const RowBuffer ears = heard(stack({feeds, feeds}), plant_of({}));
  const RowBuffer headphones =
      run(stock_graph("binaural", {"directions=[[90, 0]]"}), click(kLength, 512), kRate);
  CHECK(lead_seconds(ears.row(0), ears.row(1), kRate) ==
        Near{lead_seconds(headphones.row(0), headphones.row(1), kRate), 20e-6});
}

TEST_CASE("impossible geometry is refused with its cause") {
  const auto cause = [](const std::string& setting) {
    return refusal([&] { filters_of({setting}); });
  };
  CHECK(cause("speakers=[[2, 2.4, 1], [2.6, 1.8, 1]]") ==
        Has{"the right loudspeaker is at [2.6, 1.8, 1], outside the room"});
  CHECK(cause("speakers=[[2, 2, 1], [2, 2, 1]]") == Has{"in one place"});
  CHECK(cause("speakers=[[2, 2, 1]]") == Has{"two 'speakers'"});
  CHECK(cause("speakers=[[1.3, 2.1, 1.2], [2, 2, 1]]") == Has{"inside the head"});
  CHECK(cause("reflection=[0.5, 0.5]") == Has{"wall"});
  CHECK(refusal([] { filters_of({"method=lms", "head_error=1cm"}); }) == Has{"LMS cannot allow"});
}

}  // namespace
}  // namespace earfield::test::xtc_test
