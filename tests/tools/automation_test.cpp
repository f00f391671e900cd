#include "engine/host/live/show_recorder.h"
#include "tests/support/checks.h"
#include "tests/support/osc_packets.h"
#include "tests/support/signals.h"
#include "tests/support/stage.h"

namespace earfield::test::automation_test {
namespace {

constexpr int kSecond = 48000;

/// A gain on each side of 896 samples of latency.
constexpr const char* kTwoGains =
    "pre: {type: gain, in: in}, slow: {graph: roundtrip, in: pre}, last: {type: gain, in: slow}";

struct Render {
  Render() {
    std::ranges::fill(input.row(0), 0.1F);
    scratch.write("in.wav", input, kSecond);
    scratch.write("rig.yaml", text_through(kTwoGains));
  }

  Scratch::Outcome attempt(const std::string& rows, const std::string& flags = "") const {
    scratch.write("auto.csv", rows);
    return scratch.shell("earfield render rig.yaml -i in.wav -o out.wav --automation auto.csv " +
                         flags);
  }

  RowBuffer of(const std::string& rows, const std::string& flags = "") const {
    const Scratch::Outcome outcome = attempt(rows, flags);
    REQUIRE_MESSAGE(outcome.status == 0, outcome.errors);
    return scratch.sound("out.wav");
  }

  Scratch scratch;
  RowBuffer input{1, 3 * kSecond};
};

double gain_at(const RowBuffer& out, double seconds) {
  return 20 * std::log10(out[0][static_cast<int>(seconds * kSecond)] / 0.1);
}

TEST_CASE("a row acts on the sound of its own time, before a graph's latency and after it") {
  const Render render;
  for (const char* node : {"pre", "last"}) {
    const RowBuffer out = render.of(fmt::format(
        "time,control,value,fade\n2,{0}.gain,-30,500ms\n0,{0}.gain,0.5x\n1,{0}.gain,-20dB\n",
        node));
    CHECK(out.width() == 3 * kSecond);
    CHECK(gain_at(out, 0.001) == Near{-6.02, 0.01});
    CHECK(gain_at(out, 0.998) == Near{-6.02, 0.01});
    CHECK(gain_at(out, 1.008) < -7);
    CHECK(gain_at(out, 1.5) == Near{-20, 0.01});
    CHECK(gain_at(out, 2.25) == Near{-25, 0.5});
    CHECK(gain_at(out, 2.9) == Near{-30, 0.01});
  }
}

TEST_CASE("an automated render has the same bits for any threads, blocks and dialect of table") {
  const Render render;
  const RowBuffer plain =
      render.of("time,control,value,fade\n0.5,pre.gain,-3.5,1.5\n", "--threads 1");
  CHECK(gain_at(plain, 2.5) == Near{-3.5, 0.01});
  CHECK(render.of("Fade (ms);Value;Time;Control\r\n1500;-3,5;0,5;pre.gain\r\n",
                  "--threads 2 --block 77") == plain);
}

TEST_CASE("a row recalls a cue, and a graph of another latency stays aligned with the input") {
  Render render;
  render.input = noise(1, 3 * kSecond);
  render.scratch.write("in.wav", render.input, kSecond);
  render.scratch.write("quick.yaml", text_through("last: {type: gain, in: in}"));
  render.scratch.write("rig.cues.yaml",
                       "{earfield: 1, cues: [{name: Soft, fade: 0.2, graph: quick.yaml, values: "
                       "{last.gain: 0.5x}}]}");
  const RowBuffer out =
      render.of("time,control,value\n1,cue,Soft\n2,graph,rig.yaml\n2.8,mute,on\n");
  const auto error_at = [&](double seconds, double gain) {
    const int first = static_cast<int>(seconds * kSecond);
    return error(stretch_of(out.rows(), first, 9600),
                 sum(RowBuffer(1, 9600), stretch_of(render.input.rows(), first, 9600), gain));
  };
  CHECK(error_at(0.5, 1) < -100);
  CHECK(error_at(1.6, 0.5) < -100);
  CHECK(error_at(2.5, 0.5) < -100);
  CHECK(level(out.row(0).last(1000)) < -120);
}

TEST_CASE("a mistake in an automation file is refused at its line, and nothing is written") {
  const Render render;
  const auto refused = [&](const std::string& row, const std::string& flags = "") {
    const Scratch::Outcome outcome =
        render.attempt("time,control,value,fade\n" + row + "\n", flags);
    CHECK(outcome.status == 2);
    return outcome.errors;
  };
  CHECK(refused("1,last.gian,0") == Has{"auto.csv:2: node 'last' has no live parameter 'gian'"});
  CHECK(refused("9,last.gain,99") == Has{"auto.csv:2: node 'last': 'gain' takes"});
  CHECK(refused("1,last.gain,0,-1") == Has{"auto.csv:2: a fade takes"});
  CHECK(refused("1,mute,maybe") == Has{"auto.csv:2"});
  CHECK(refused("1,cue,3") == Has{"--cues"});
  CHECK(refused("1,graph,missing.yaml") == Has{"auto.csv:2: there is no file"});
  CHECK(refused("1,graph,binaural") == Has{"auto.csv:2: the graph now gives 2 channels"});
  CHECK(refused("1,graph,roundtrip", "--tap pre=tap.wav") == Has{"--tap"});
  CHECK(refused("1,last.gain,0", "--tap pre=auto.csv") == Has{"is an input"});
  CHECK(render.scratch.files() == 3);
  render.scratch.write("c.yaml", "{earfield: 1, cues: [{values: {last.gain: -300dB}}]}");
  CHECK(refused("1,cue,1", "--cues c.yaml") == Has{"auto.csv:2: in this cue, node 'last'"});
  CHECK(render.attempt("time,control,value,fade\n1,last.gain,0,500\n").errors == Has{"500ms"});
  CHECK(render.attempt("time,control,value\n1000,last.gain,0\n").errors == Has{"the sound ends"});
  CHECK(render.attempt("time,control,value\n1,object/2/gain,0\n").errors == Has{"no object 2"});
}

/// Plays `input` while `perform` works the controls, and records from frame `first`. Returns the
/// error of a render of that recording, from half a second into it.
double error_of_replay(Stage& stage, const RowBuffer& input, int first,
                       const std::function<void(int)>& perform) {
  const Scratch& scratch = stage.scratch;
  std::deque<PoseRelay> heads;
  heads.emplace_back(stage.graph.player().head(0).changes());
  std::optional<ShowRecorder> recorder;
  const RowBuffer live = stage.play(input, [&](int frame) {
    if (frame == first)
      recorder
          .emplace(ShowFiles{.automation = scratch / "auto.csv", .poses = {scratch / "head.csv"}},
                   stage.graph, heads, ignore_warning)
          .start(frame);
    perform(frame);
  });
  recorder.reset();
  scratch.write("in.wav", stretch_of(input.rows(), first, input.width() - first), kSecond);
  const Scratch::Outcome outcome = scratch.shell(
      "earfield render rig.yaml -i in.wav --pose head.csv --automation auto.csv -o again.wav");
  REQUIRE_MESSAGE(outcome.status == 0, outcome.errors);
  CHECK(outcome.errors.find("auto.csv") == std::string::npos);
  const int latency = stage.graph.player().latency();
  const int common = input.width() - first - latency - kSecond / 2;
  return error(stretch_of(live.rows(), first + latency + kSecond / 2, common),
               stretch_of(scratch.sound("again.wav").rows(), kSecond / 2, common));
}

TEST_CASE("a show of moves, fades, a cue and an edit renders again as it was heard") {
  const auto nodes = [](const char* more) {
    return fmt::format(
        "pre: {{type: gain, in: in}}, slow: {{graph: roundtrip, in: pre}}, last: "
        "{{graph: binaural, in: slow{}}}",
        more);
  };
  // From the start, and as a take that begins in the middle of a fade and after a change of graph.
  for (const int first : {0, 512 * 100}) {
    Stage stage(nodes(""), {});
    Desk& desk = stage.graph.desk();
    const Cue opening{1, "Opening", 0.3, stage.graph.playing(), desk.snapshot()};
    const auto perform = [&](int frame) {
      const int tick = frame / 128;
      if (tick == 50) stage.remote.take_osc(osc("/adm/lis/ypr", {20, 0, 0}));
      if (tick == 100) stage.remote.take_osc(osc("/adm/obj/1/aed", {70, 10, 1}));
      if (tick == 150) stage.save(nodes(", directions: -40, gain: -3dB")), stage.graph.reload();
      if (tick == 300) desk.set({{"pre.gain", "-12"}}, 1.2);
      // An `hrtf` that starts while its source moves would change its filters in other ticks.
      if (tick == 450) desk.set({{"object/1/azimuth", "-100"}}, 1.2);
      if (tick > 620 && tick < 660) desk.set({{"last.trim.gain", fmt::format("{}", 620 - tick)}});
      if (tick == 700) desk.set({{"pre.gain", "-3"}}, 0.5);
      if (tick == 800) stage.graph.recall(opening);
      if (tick % 37 == 0) stage.graph.poll();
    };
    CHECK(error_of_replay(stage, noise(1, 128 * 1200), first, perform) < -80);
    CHECK(stage.graph.swaps() == 2);
    CHECK(stage.scratch.read("auto.csv") == Has{"# cue 1, Opening\n"});
  }
}

TEST_CASE("a cue's values come in with its graph, whatever the latency at their nodes") {
  Stage stage("last: {type: gain, in: in}", {});
  const Cue cue{.graph = {{stage.path, text_through("slow: {graph: roundtrip, in: in}, last: "
                                                    "{type: gain, in: slow, gain: 6dB}")}},
                .values = {{"last.gain", "-40dB"}}};
  const auto perform = [&](int frame) {
    if (frame == 128 * 20) stage.graph.recall(cue);
  };
  CHECK(error_of_replay(stage, noise(1, 128 * 600), 0, perform) < -80);
}

TEST_CASE("a take has its sources where they were: along their paths, and from the rig's origin") {
  Stage stage("last: {graph: binaural, in: in, paths: [[[0, 1, 0, 0], [1, 1, 2, 0]]]}",
              {.remote = {.tracker = {.origin = {0, -1, 0}}}});
  stage.remote.take_osc(osc("/adm/obj/1/dist", {0.5}));
  CHECK(error_of_replay(stage, noise(1, 128 * 1000), 512 * 100, [](int /*frame*/) {}) < -80);
}

TEST_CASE("a render with the flags of its show leaves out a setting that a cue did not have") {
  const Render render;
  const RowBuffer out = render.of(
      "time,control,value\n0,graph,\"{file: rig.yaml, set: [pre.gain=-6dB]}\"\n1,graph,rig.yaml\n",
      "--set pre.gain=-6dB --set last.gain=-1dB");
  CHECK(gain_at(out, 0.5) == Near{-7, 0.01});
  CHECK(gain_at(out, 2) == Near{-1, 0.01});
}

TEST_CASE("a show's own settings hold unless the command line has others") {
  const Render render;
  const RowBuffer out = render.of(
      "time,control,value\n0,set,pre.gain=-6dB\n0,set,last.gain=-9dB\n0:02.5,pre.gain,-inf\n",
      "--set last.gain=-1dB");
  CHECK(gain_at(out, 2.4) == Near{-7, 0.01});
  CHECK(gain_at(out, 2.9) == Near{-121, 0.1});
}

TEST_CASE("a moving focus renders again as it was heard") {
  Stage stage("last: {graph: array-binaural, in: in, array: circle-6, calibrate: false}",
              {.channels = 6});
  const Settings plain = stage.graph.desk().snapshot();
  const auto perform = [&](int frame) {
    if (frame == 128 * 201) stage.graph.desk().set({{"last.focus.azimuth", "120"}}, 0.4);
    if (frame == 128 * 402) stage.graph.recall({.fade_seconds = 0.2, .values = plain});
  };
  CHECK(error_of_replay(stage, noise(6, 128 * 600), 0, perform) < -80);
}

TEST_CASE("a mute renders again, to within the limiter's 32 samples") {
  Stage stage(kTwoGains, {});
  const auto perform = [&](int frame) {
    if (frame == 128 * 300 || frame == 128 * 400) stage.graph.desk().mute(frame == 128 * 300);
  };
  // Two glides of 25 ms that are 0.7 ms apart differ by 4% at most.
  CHECK(error_of_replay(stage, noise(1, 128 * 600), 0, perform) < -35);
}

}  // namespace
}  // namespace earfield::test::automation_test
