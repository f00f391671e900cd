#include <thread>

#include "engine/host/realtime_workers.h"
#include "engine/io/motion_file.h"
#include "tests/support/checks.h"
#include "tests/support/osc_packets.h"
#include "tests/support/realtime_watch.h"
#include "tests/support/signals.h"
#include "tests/support/stage.h"

namespace earfield::test::player_test {
namespace {

constexpr const char* kMainJob = "last: {graph: regions-binaural, in: in}";

/// The error of a live channel against an offline one that is `latency` earlier.
double error_after(const RowBuffer& live, const RowBuffer& offline, int latency) {
  return error(live.row(0).subspan(latency), offline.row(0).first(live.width() - latency));
}

RowBuffer quiet_tone(int frames) {
  return sum(RowBuffer(1, frames), tone(1000, 48000, frames), 0.2);
}

TEST_CASE("at any period, live output is the offline render shifted by the reported latency") {
  const RowBuffer x = sum(RowBuffer(6, 9000), noise(6, 9000), 0.1);
  const RowBuffer offline = run(through(kMainJob), x);
  for (const auto& [period, added] :
       {std::pair{1, 127}, {48, 112}, {64, 64}, {128, 0}, {441, 127}, {1024, 0}}) {
    Stage stage(kMainJob, {.channels = 6, .player = {period}});
    CHECK(stage.graph.player().latency() == 896 + added + 32);
    CHECK(error_after(stage.play(x), offline, stage.graph.player().latency()) < -300);
  }
}

TEST_CASE("the recorded poses render the same show again") {
  Stage stage("last: {graph: binaural, in: in, positions: [[2, 1, 0]]}",
              {.player = {.period = 64, .smoothing_seconds = 0.02}});
  const RowBuffer x = noise(1, 48000);
  const RowBuffer live = stage.play(x, [&](int frame) {
    if (frame % 6400 == 640)
      stage.remote.take_osc(osc("/adm/lis/ypr", {static_cast<float>(frame) / 100, 10, 0}));
    if (frame == 32000) stage.remote.take_osc(osc("/adm/lis/xyz", {0.5, 0, 0}));
  });
  std::string table = pose_header(true);
  for (TimedPose next; stage.graph.player().head(0).changes().pop({&next, 1});)
    table += pose_row(next.seconds, next.pose);
  const PoseLog poses = read_poses(stage.scratch.write("poses.csv", table), ignore_warning);
  CHECK(error_after(live, run(stock_graph(stage.path), x, 48000, poses),
                    stage.graph.player().latency()) < -100);
}

TEST_CASE("nothing beyond the ceiling or not finite comes out, and the sound recovers") {
  const std::string loud =
      "a: {type: gain, in: in, gain: 60}, b: {type: gain, in: a, gain: 60}, c: {type: gain, in: b, "
      "gain: 60}, d: {type: gain, in: c, gain: 60}, ";
  for (const std::string& front : {std::string("d: {type: gain, in: in}, "), loud}) {
    Stage stage(front + "last: {graph: regions-binaural, in: d}", {.channels = 6});
    stage.graph.processor().set("last.regions.power.smoothing", "5ms");
    RowBuffer x = sum(RowBuffer(6, 24000), noise(6, 24000), front == loud ? 1e-13 : 0.1);
    x[0][100] = NAN;
    x[1][200] = -INFINITY;
    x[2][300] = front == loud ? 1e9F : 500;
    const RowBuffer y = stage.play(x);
    CHECK(all_finite(y));
    CHECK(peak_of(y.rows()) <= 0.891F);
    CHECK(level(y.row(0).last(2000)) > -60);
    CHECK(stage.graph.player().wild_samples() == 2);
  }
}

TEST_CASE("the limiter turns a loud tone down without clipping it") {
  Stage stage("last: {type: gain, in: in, gain: 20dB}", {});
  const RowBuffer y = stage.play(tone(1000, 48000, 24000));
  CHECK(peak_of(y.rows()) == Near{0.891, 0.001});
  CHECK(splatter(middle(y.row(0)), 1000, 48000) < -70);
}

TEST_CASE("gain, mute, switch and bypass change without zipper noise") {
  for (const auto& [node, parameter, value, amplitude] : {std::tuple{"g", "gain", "-20", 0.02},
                                                          {"g", "mute", "true", 0.0},
                                                          {"last", "select", "2", 0.2},
                                                          {"flip", "bypass", "on", 0.2}}) {
    Stage stage(
        "flip: {type: mix, in: in, matrix: [[-1]]}, g: {type: gain, in: flip}, slow: {graph: "
        "roundtrip, in: in}, last: {type: switch, in: [g, slow]}",
        {});
    const auto change = [&stage, n = node, p = parameter, v = value](int frame) {
      if (frame == 12800) stage.graph.processor().set(fmt::format("{}.{}", n, p), v);
    };
    const RowBuffer y = stage.play(quiet_tone(32000), change);
    const std::string changed = parameter;
    CAPTURE(changed);
    CHECK(splatter(y.row(0).subspan(2000), 1000, 48000) < -55);
    // The first branch is upside down; the other two ways to the output are not.
    const double sign = amplitude == 0.2 ? 1 : -1;
    CHECK(y[0][31008 + 12 + stage.graph.player().latency() % 48] == Near{sign * amplitude, 1e-4});
  }
}

TEST_CASE("a bypass keeps the node's latency, and needs a matching input and output") {
  const RowBuffer x = noise(2, 3000);
  CHECK(run(through("last: {type: delay, in: in, time: 0.5samples, bypass: true}"), x) == x);
  CHECK(refusal_of("s: {type: stft, in: in, bypass: true}, last: {type: istft, in: s}") ==
        Has{"cannot be bypassed"});
}

TEST_CASE("swapping under a steady tone splatters less than -55 dB") {
  const Names graphs{
      "last: {graph: binaural, in: in, directions: 80}",
      "r: {graph: roundtrip, in: in}, last: {graph: binaural, in: r, directions: -60}",
      "d: {type: delay, in: in, time: 100.5ms}, last: {graph: binaural, in: d, positions: [[1, 1, "
      "0]]}"};
  Stage stage(graphs[0], {});
  const RowBuffer y = stage.play(quiet_tone(160000), [&](int frame) {
    if (frame < 8000 || !stage.graph.processor().settle()) return;
    stage.save(graphs[(stage.graph.swaps() + 1) % 3]);
    stage.graph.reload();
  });
  CHECK(stage.graph.swaps() >= 9);
  CHECK(splatter(y.row(0).subspan(4000), 1000, 48000) < -55);
}

TEST_CASE("an unchanged node keeps its state, and one behind a change is warmed up first") {
  const std::string echo = "d: {type: delay, in: first, time: 0.25s}, ";
  const std::string same = "first: {type: gain, in: in}, ";
  const RowBuffer x = noise(1, 48000);
  for (const std::string& first : {same, std::string("first: {type: mix, in: in}, ")}) {
    Stage stage(same + echo + "last: {type: gain, in: d}", {});
    const Step* before = stage.graph.plan().find("d");
    const RowBuffer y = stage.play(x, [&](int frame) {
      if (frame != 12800) return;
      stage.save(first + echo + "last: {type: select, in: d}");
      stage.graph.reload();
      CHECK((stage.graph.plan().find("d") == before) == (first == same));
    });
    CHECK(stage.graph.processor().settle());
    CHECK(error_after(y, x, 12000 + 32) < -130);
  }
}

TEST_CASE("a value set while playing outlasts edits to other things, but not to itself") {
  Stage stage("last: {type: gain, in: in, gain: -1}", {});
  const auto gain_after = [&](const std::string& nodes) {
    stage.save(nodes);
    stage.graph.reload();
    return level(stage.play(quiet_tone(19200)).row(0).last(4800)) - level(quiet_tone(4800).row(0));
  };
  stage.graph.processor().set("last.gain", "-12");
  CHECK(gain_after("last: {type: gain, in: in, gain: -1, mute: false}") == Near{-12, 0.01});
  CHECK(gain_after("m: {type: mix, in: in}, last: {type: gain, in: m, gain: -1}") ==
        Near{-12, 0.01});
  CHECK(gain_after("last: {type: gain, in: m, gain: -30}, m: {type: mix, in: in}, x: {type: delay, "
                   "in: m}") == Near{-12, 0.01});
  CHECK(stage.graph.error() == Has{"'time' is missing"});
  CHECK(gain_after("m: {type: mix, in: in}, last: {type: gain, in: m, gain: -3}") ==
        Near{-3, 0.01});
}

TEST_CASE("files that the graph refers to are watched, even missing ones") {
  Stage stage("last: {type: gain, in: in}", {.channels = 2});
  const auto after_edit = [&] {
    stage.play(noise(2, 9600));
    CHECK_FALSE(stage.graph.poll());
    CHECK(stage.graph.poll());
    CHECK_FALSE(stage.graph.poll());
    return stage.graph.error();
  };
  const auto spacing = [&] {
    return stage.graph.plan().outputs[0]->stream().channels[1].microphone.position.y;
  };
  stage.save("last: {type: input, array: pair.csv}");
  CHECK(after_edit() == Has{"there is no file"});
  stage.scratch.write("pair.csv", "x,y\n0,0\n0,0.1\n");
  CHECK(after_edit().empty());
  stage.scratch.write("pair.csv", "x,y\n0,0\n0,0.25\n");
  CHECK(after_edit().empty());
  CHECK(spacing() == 0.25);
  stage.scratch.write("pair.csv", "x,y,pattern\n0,0,polar.csv\n0,0.25,polar.csv\n");
  stage.scratch.write("polar.csv", "angle,gain\n0,0\n180,-6\n");
  CHECK(after_edit().empty());
  stage.scratch.write("polar.csv", "angle,gain\n0,loud\n");
  CHECK(after_edit() == Has{"polar.csv:2"});
  stage.save("last: {type: select, in: in, channels: 1}");
  CHECK(after_edit() == Has{"start again"});
}

TEST_CASE("while an edit is built aside, the old graph is the one to see and to set") {
  Stage stage("last: {type: gain, in: in}", {});
  stage.save("last: {type: gain, in: more}, more: {type: gain, in: in}");
  stage.graph.reload([&](const std::function<void()>& build) {
    build();
    CHECK(stage.graph.plan().find("more") == nullptr);
    stage.graph.processor().set("last.gain", "-6dB");
  });
  CHECK(stage.graph.yaml() == Has{"more"});
  const RowBuffer x = noise(1, 25600);
  CHECK(level(stage.play(x).row(0).last(6400)) == Near{level(x.row(0).last(6400)) - 6, 0.1});
}

TEST_CASE("helpers share a heavy graph and change no bit; a light one stays on the caller") {
  const std::string heavy =
      "last: {graph: regions, in: in, array: uma-16, regions: 24, window: 43ms}";
  const RowBuffer x = noise(16, 24000);
  Stage alone(heavy, {.channels = 16});
  Stage helped(heavy, {.channels = 16, .threads = 3});
  CHECK(helped.play(x) == alone.play(x));
  Stage light(kMainJob, {.channels = 6, .threads = 3});
  light.play(noise(6, 9600));
  CHECK(dynamic_cast<const RealtimeWorkers&>(light.graph.player().workers()).items_helped() == 0);

  // Item 0 can only end once a helper has done item 1.
  RealtimeWorkers workers(2, 0);
  std::atomic<int> helper_lane = 0;
  workers.for_each(2, 1, [&](int item, int lane) {
    if (item == 1) helper_lane = lane;
    while (helper_lane == 0) std::this_thread::yield();
  });
  CHECK(helper_lane == 1);
}

TEST_CASE(
    "a thousand swaps under pose and parameter traffic: no allocation or lock on the audio "
    "thread") {
  const auto variant = [](int n) {
    return fmt::format(
        "g: {{type: gain, in: in, gain: {}}}, r: {{graph: roundtrip, in: g, window: {}ms}}, s: "
        "{{type: switch, in: [r, g]}}, "
        "p: {{type: place, in: s, directions: [{}, 0]}}, last: {{type: hrtf, in: p}}",
        -(n % 2), 6 + n % 5 / 4, n / 3 % 360);
  };
  Stage stage(variant(0),
              {.channels = 2, .threads = 2, .player = {.period = 96, .smoothing_seconds = 0.01}});
  Offences offences;
  float peak = 0;
  {
    const std::jthread audio([&](const std::stop_token& stop) {
      const RowBuffer in = noise(2, 96);
      RowBuffer out(2, 96);
      const RealtimeWatch watch(offences);
      while (!stop.stop_requested()) {
        stage.graph.player().process(in.rows(), out.rows());
        peak = std::max(peak, peak_of(out.rows()));
      }
    });
    const std::jthread traffic([&](const std::stop_token& stop) {
      for (int n = 0; !stop.stop_requested(); ++n) {
        const auto turn = static_cast<float>(n % 360);
        stage.remote.take_osc(
            bundle({osc("/adm/lis/ypr", {turn, 0, 0}), osc("/adm/obj/2/azim", {-turn}),
                    osc("/earfield/g/gain", {-turn / 10}),
                    osc("/earfield/s/select", {static_cast<float>(1 + n % 2)})}));
        stage.graph.player().take_levels();
        std::this_thread::sleep_for(std::chrono::microseconds(200));
      }
    });
    while (stage.graph.swaps() < 1000 && stage.graph.failed_swaps() == 0) {
      stage.save(variant(stage.graph.swaps() + 1));
      stage.graph.reload();
      // Every third edit follows at once on the last, while that warms up or fades in.
      while (stage.graph.swaps() % 3 != 0 && !stage.graph.processor().settle())
        std::this_thread::sleep_for(std::chrono::microseconds(100));
    }
  }
  CHECK(stage.graph.error().empty());
  CHECK(stage.remote.status().controls > 0);
  CHECK(offences.allocations == 0);
  CHECK(offences.locks == 0);
  CHECK(peak > 0.01);
  CHECK(peak <= 0.891F);
}

}  // namespace
}  // namespace earfield::test::player_test
