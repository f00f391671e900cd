#include "tests/support/checks.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::map_schedule_test {
namespace {

constexpr int kHop = 512;

/// The noise row of each frame's map.
std::vector<RowBuffer> noise_rows_of(const RowBuffer& sound, const Names& settings) {
  const Plan plan = compile(stock_graph("array-binaural", settings), {.taps = {"map"}});
  std::vector<RowBuffer> maps;
  for (int tick = 0; (tick + 1) * plan.tick() <= sound.width(); ++tick) {
    copy(stretch_of(sound.rows(), tick * plan.tick(), plan.tick()).rows(), plan.input->at(tick));
    plan.run(tick, {}, Workers::none());
    if (const ConstRows map = plan.outputs[1]->at(tick))
      maps.push_back(first_frames(map.slice(map.count - 1, 1), map.width));
  }
  return maps;
}

/// Steady noise, which is 20 dB louder from this frame on.
RowBuffer noise_that_rises(int frame, int frames) {
  RowBuffer sound = noise(6, frames * kHop);
  for (int c = 0; c < 6; ++c) {
    for (float& sample : sound.row(c).first(frame * kHop)) sample *= 0.1F;
  }
  return sound;
}

TEST_CASE("steady sound is mapped once in an interval, and a change at once") {
  for (const int rise : {20, 21}) {
    const auto maps = noise_rows_of(noise_that_rises(rise, 24), {"map.interval=43ms"});
    int estimates = 0;
    for (int frame = 8; frame < 20; ++frame) estimates += maps[frame] != maps[frame - 1] ? 1 : 0;
    // One in four frames, and those in which the noise has wandered far enough by chance.
    CHECK(estimates >= 3);
    CHECK(estimates < 6);
    CHECK(maps[rise] != maps[rise - 1]);
  }
  const auto every = noise_rows_of(noise_that_rises(20, 24), {"map.interval=0"});
  CHECK(std::ranges::adjacent_find(every) == every.end());
}

TEST_CASE("a map that lags is the last frame's, but for the power that an onset adds") {
  const RowBuffer sound = noise_that_rises(10, 16);
  const auto prompt = noise_rows_of(sound, {"map.interval=0"});
  const auto late = noise_rows_of(sound, {"map.interval=0", "map.lag=true"});
  for (const int frame : {5, 6, 9, 14, 15}) CHECK(late[frame] == prompt[frame - 1]);
  CHECK(mean_square(late[10].rows()) > mean_square(prompt[9].rows()));
}

TEST_CASE("a lag that a short hop has no room for is reported") {
  const Plan plan = compile(stock_graph("array-binaural", {"window=5.3ms", "map.lag=true"}), {});
  CHECK(joined(plan.warnings, " ") == Has{"'lag' has no effect"});
}

TEST_CASE("live, with helpers, in any period, the sound is the offline render's to the bit") {
  for (const auto& [array, lag] : {std::pair{"circle-6", "true"}, {"eigenmike-32", "false"}}) {
    CAPTURE(array);
    const YamlSource source{
        .name = "array-binaural",
        .settings = {fmt::format("array={}", array), fmt::format("map.lag={}", lag)}};
    Processor offline(catalogue(), source, {.block = 384});
    Processor live(catalogue(), source, {.block = 128, .realtime = true, .threads = 2});
    const RowBuffer sound = noise(offline.input_channels(), 20 * 384);
    const RowBuffer ears = play(offline, sound, 384);
    CHECK(peak_of(ears.rows()) > 0.01);
    CHECK(play(live, sound, 128) == ears);
    CHECK(live.latency() == 2 * kHop - 128);
  }
}

TEST_CASE("between two maps the ears still follow the head") {
  // A steady source in front, and a head that turns left by 90 degrees from 0.41 to 0.42 s.
  const RowBuffer sound = simulate(scene_of("rate: 48000\nduration: 0.6s\narray: circle-6\n"
                                            "sources: {a: {signal: white, direction: 0}}"))
                              .microphones;
  PoseLog turn;
  turn.add(0.41, {});
  turn.add(0.42, {Rotation::about(kUp, 90)});
  const RowBuffer ears =
      run(stock_graph("array-binaural", {"map.interval=100ms"}), sound, 48000, turn);
  const auto right_over_left = [&](double seconds) {
    const RowBuffer part = stretch_of(ears.rows(), static_cast<int>(seconds * 48000), 960);
    return level(part.row(1)) - level(part.row(0));
  };
  CHECK(right_over_left(0.37) == Near{0, 2});
  CHECK(right_over_left(0.44) > 8);
}

}  // namespace
}  // namespace earfield::test::map_schedule_test
