#include "engine/host/show/fader_law.h"
#include "engine/host/show/midi_control.h"
#include "tests/support/checks.h"
#include "tests/support/realtime_watch.h"
#include "tests/support/signals.h"
#include "tests/support/stage.h"

namespace earfield::test::desk_test {
namespace {

constexpr int kSecond = 48000;
constexpr int kLimiter = 32;
constexpr const char* kGain = "last: {type: gain, in: in}";
constexpr const char* kFocus = "last: {graph: array-binaural, in: in, array: circle-6}";

RowBuffer steady(int frames) {
  RowBuffer sound(1, frames);
  std::ranges::fill(sound.row(0), 0.1F);
  return sound;
}

/// In dB, by which a steady input has changed at a frame.
double gain_at(const RowBuffer& out, int frame) {
  return 20 * std::log10(out[0][frame + kLimiter] / 0.1);
}

double value_of(Stage& stage, const std::string& control) {
  return stage.graph.desk().reading(control).value().value;
}

TEST_CASE("a level fades evenly in decibels, and a new fade starts from where it has got to") {
  Stage stage(kGain, {});
  stage.play(steady(1280));
  stage.graph.desk().set({{"last.gain", "-40dB"}}, 2);
  const RowBuffer down = stage.play(steady(kSecond));
  // A gain glides some 14 ms behind, which is 0.3 dB at this pace.
  CHECK(gain_at(down, kSecond / 4) == Near{-5, 0.5});
  CHECK(gain_at(down, kSecond - 128) == Near{-20, 0.5});
  stage.graph.desk().set({{"last.gain", "0dB"}}, 1);
  const RowBuffer up = stage.play(steady(2 * kSecond));
  CHECK(gain_at(up, kSecond / 2) == Near{-10, 0.5});
  CHECK(gain_at(up, 3 * kSecond / 2) == Near{0, 1e-4});
}

TEST_CASE(
    "an azimuth takes the shorter way unless it is given beyond half a turn, and a pitch goes by "
    "octaves") {
  Stage stage("low: {type: filter, in: in, frequency: 100}, last: {graph: binaural, in: low}", {});
  Desk& desk = stage.graph.desk();
  desk.set({{"object/1/azimuth", "160"}});
  desk.set({{"object/1/azimuth", "-140"}, {"low.frequency", "1600"}}, 2);
  stage.play(steady(kSecond));
  CHECK(value_of(stage, "object/1/azimuth") == Near{-170, 1e-6});
  CHECK(value_of(stage, "low.frequency") == Near{400, 1e-6});
  desk.set({{"object/1/azimuth", "0"}});
  desk.set({{"object/1/azimuth", "360"}}, 4);
  stage.play(steady(kSecond));
  CHECK(value_of(stage, "object/1/azimuth") == Near{90, 1e-6});
  desk.set({{"object/1/azimuth", "own"}}, 0.5);
  stage.play(steady(kSecond));
  CHECK_FALSE(desk.objects().controls[0].azimuth_degrees.has_value());
}

TEST_CASE("settings with a mistake among them change nothing") {
  Stage stage(kGain, {});
  const auto refused = [&](const Setting& wrong) {
    return refusal([&] { stage.graph.desk().set({{"last.gain", "-6"}, wrong}); });
  };
  CHECK(refused({"last.gian", "0"}) == Has{"did you mean 'gain'?"});
  CHECK(refused({"last.gain", "90"}) == Has{"-120 to 60"});
  CHECK(refused({"object/0/gain", "0"}) == Has{"write object/N/FIELD"});
  CHECK(refused({"object/1/elevation", "91"}) == Has{"object 1"});
  CHECK(value_of(stage, "last.gain") == 0);
}

TEST_CASE("fades of parameters, objects and graphs cost the audio thread no allocation or lock") {
  Stage stage("last: {graph: binaural, in: in}", {});
  stage.graph.recall(
      {.fade_seconds = 0.3,
       .graph = {{"other", text_through("last: {graph: binaural, in: in, directions: 60}")}},
       .values = {{"last.trim.gain", "-20"}, {"object/1/azimuth", "90"}}});
  RowBuffer in = noise(1, 128);
  RowBuffer out(2, 128);
  Offences offences;
  {
    const RealtimeWatch watch(offences);
    for (int tick = 0; tick < 375; ++tick) stage.graph.player().process(in.rows(), out.rows());
  }
  CHECK(offences.allocations + offences.locks == 0);
  CHECK(stage.graph.processor().settle());
}

TEST_CASE("a snapshot brings back a focus that is off, though an azimuth turns one on") {
  Stage stage(kFocus, {.channels = 6});
  Desk& desk = stage.graph.desk();
  const Settings plain = desk.snapshot();
  desk.set({{"last.focus.azimuth", "50"}});
  const Settings aimed = desk.snapshot();
  CHECK(aimed != plain);
  for (const Settings& values : {plain, aimed, plain}) {
    stage.play(RowBuffer(6, 256));
    CHECK(desk.recall({}, values, 0).empty());
    CHECK(desk.snapshot() == values);
  }
  stage.play(RowBuffer(6, 256));
  desk.recall({}, {{"last.focus.azimuth", "0"}}, 0);
  CHECK(std::ranges::count(desk.snapshot(), Setting{"last.focus.follow", "world"}) == 1);
}

TEST_CASE("a cue's graph never lets through the level of its file on the way to the cue's own") {
  // The gain's step is shared with the new graph, and then it is replaced.
  for (const char* nodes : {"last: {type: gain, in: in, gain: 18dB}",
                            "new: {type: gain, in: in}, last: {type: gain, in: new, gain: 18dB}"}) {
    for (const double fade : {0.0, 0.5}) {
      Stage stage("last: {type: gain, in: in, gain: -20dB}", {});
      stage.play(steady(1280));
      stage.graph.recall({.fade_seconds = fade,
                          .graph = {{"other", text_through(nodes)}},
                          .values = {{"last.gain", "-20dB"}}});
      const RowBuffer out = stage.play(steady(kSecond));
      CHECK(stage.graph.swaps() == 1);
      CHECK(20 * std::log10(peak_of(out.rows()) / 0.1) == Near{-20, 0.01});
    }
  }
}

TEST_CASE("a cue's values never reach the graph that it replaces, where they may mean more") {
  // Each has unity gain: a pad and its make-up in either order, one by the cue's value alone.
  const Names graphs{
      "pad: {type: gain, in: in, gain: -30dB}, slow: {graph: roundtrip, in: pad}, "
      "trim: {type: gain, in: slow, gain: 30dB}, last: {type: select, in: trim}",
      "trim: {type: gain, in: in}, slow: {graph: roundtrip, in: trim}, "
      "last: {type: gain, in: slow, gain: -30dB}"};
  for (const std::string& nodes : graphs) {
    for (const double fade : {0.0, 0.5}) {
      Stage stage("trim: {type: gain, in: in}, last: {type: select, in: trim}", {});
      stage.play(steady(1280));
      const Cue cue{.fade_seconds = fade,
                    .graph = {{"other", text_through(nodes)}},
                    .values = {{"trim.gain", "30dB"}}};
      // Nor does it when it is recalled again while it comes in.
      const RowBuffer out = stage.play(steady(kSecond), [&](int frame) {
        if (frame == 0 || frame == 512) stage.graph.recall(cue);
      });
      CHECK(20 * std::log10(peak_of(out.rows()) / 0.1) == Near{0, 0.01});
      CHECK(gain_at(out, kSecond - 128) == Near{0, 0.01});
    }
  }
}

TEST_CASE("a graph comes in over the cue's time, unless another is waiting") {
  const auto silent = [](int n) {
    return YamlSource{
        "other",
        text_through(fmt::format(
            "g{0}: {{type: gain, in: in, mute: true}}, last: {{type: select, in: g{0}}}", n))};
  };
  Stage stage(kGain, {});
  stage.graph.recall({.fade_seconds = 2, .graph = silent(1)});
  CHECK(gain_at(stage.play(steady(kSecond + 128)), kSecond) == Near{-6.02, 0.1});
  stage.graph.recall({.graph = silent(2)});
  CHECK(stage.play(steady(4864))[0][4800] == 0);
  CHECK(stage.graph.processor().settle());
}

TEST_CASE("a cue whose graph is broken changes nothing, and the file is still followed") {
  Stage stage(kGain, {});
  const Cue broken{.graph = {{"other", text_through("last: {type: gian, in: in}")}},
                   .values = {{"last.gain", "-6"}}};
  CHECK(refusal([&] { stage.graph.recall(broken); }) == Has{"did you mean 'gain'?"});
  CHECK(value_of(stage, "last.gain") == 0);
  CHECK(stage.graph.recall({.values = {{"gone.gain", "0"}, {"last.gain", "-3"}}}).size() == 1);
  CHECK(value_of(stage, "last.gain") == -3);
  stage.save("last: {type: gain, in: in, gain: -12dB}");
  stage.graph.poll();
  CHECK(stage.graph.poll());
  CHECK(value_of(stage, "last.gain") == -12);
}

TEST_CASE(
    "a gain's fader has unity at three quarters, and 12 dB above the graph's own at the top") {
  Stage stage("low: {type: filter, in: in}, last: {type: gain, in: low}", {});
  const Control gain = stage.graph.desk().reading("last.gain")->control;
  const FaderLaw law(gain, 0);
  CHECK(law.value_at(0) == -120);
  CHECK(law.value_at(0.75) == Near{0, 1e-9});
  CHECK(law.value_at(1) == 12);
  CHECK(FaderLaw(gain, 30).value_at(1) == 42);
  const FaderLaw pitch(stage.graph.desk().reading("low.frequency")->control, 80);
  CHECK(pitch.value_at(0.5) == Near{std::sqrt(5.0 * 24000), 1e-6});
  CHECK(FaderLaw(Control::of(0, ObjectField::azimuth), 0).value_at(0.75) == Near{-90, 1e-9});
}

TEST_CASE("every fader stays within its parameter's range, and a value gives back its position") {
  Stage stage(kFocus, {.channels = 6});
  int faders = 0;
  for (const auto& [control, value, own] : stage.graph.desk().readings()) {
    if (!control.fades()) continue;
    ++faders;
    const FaderLaw law(control, own);
    double worst = 0;
    for (int step = 0; step <= 127; ++step) {
      const double there = control.read(control.write(law.value_at(step / 127.0)), 48000).value();
      worst = std::max(worst, std::abs(law.position_of(there) - step / 127.0));
    }
    CHECK_MESSAGE(worst < 1e-4, control.name);
  }
  CHECK(faders >= 10);
}

struct Knobs {
  Stage stage{kGain, {}};
  Names calls;
  MidiControl midi{stage.graph.desk(),
                   {[this](const std::string& word, std::optional<bool> on) {
                      if (word != "mute") return false;
                      calls.emplace_back(on ? (*on ? "on" : "off") : "flip");
                      return true;
                    },
                    [this](int cue) { calls.push_back(fmt::format("cue {}", cue)); },
                    [this](const MidiBinding& made) {
                      calls.push_back(made.knob.label() + " for " + made.control);
                    }}};

  /// The gain after a message.
  double send(const std::vector<unsigned char>& message) {
    midi.take(message);
    return value_of(stage, "last.gain");
  }
};

TEST_CASE(
    "a MIDI knob takes hold only when it reaches the value, and lets go when that is changed") {
  Knobs knobs;
  knobs.midi.bind({{{.number = 7}, "last.gain"}});
  CHECK(knobs.send({0xB0, 7, 127}) == 0);
  CHECK(knobs.send({0xB0, 7, 110}) == 0);
  CHECK(knobs.midi.status().knobs[0].waiting_at == 110 / 127.0);
  // Unity is at 95.25, and a step is 0.38 dB.
  CHECK(knobs.send({0xB0, 7, 90}) == Near{-2, 0.1});
  CHECK(knobs.send({0xB0, 7, 64}) == Near{-11.8, 0.1});
  CHECK(knobs.send({0xB1, 7, 0}) == Near{-11.8, 0.1});
  CHECK(knobs.send({0xB0, 7}) == Near{-11.8, 0.1});
  knobs.stage.graph.desk().set({{"last.gain", "-60"}});
  CHECK(knobs.send({0xB0, 7, 65}) == -60);
  CHECK(knobs.send({0xB0, 7, 6}) == Near{-63, 3});
  CHECK_FALSE(knobs.midi.status().knobs[0].waiting_at.has_value());

  // The value that it gave comes back by a cue, when the knob is far away.
  const Settings stored = knobs.stage.graph.desk().snapshot();
  const double low = value_of(knobs.stage, "last.gain");
  knobs.stage.graph.desk().set({{"last.gain", "-120"}});
  CHECK(knobs.send({0xB0, 7, 126}) == -120);
  knobs.stage.graph.desk().set(stored);
  CHECK(knobs.send({0xB0, 7, 127}) == low);
}

TEST_CASE("MIDI learns the next knob to move, keys flip switches, and programs recall cues") {
  Knobs knobs;
  knobs.midi.learn("last.gain");
  knobs.send({0x92, 104, 127});
  CHECK(knobs.send({0xE2, 0, 127}) == 0);
  using enum MidiKnob::Kind;
  knobs.midi.bind(
      {{{note, 1, 36}, "mute"}, {{controller, 1, 1}, "mute"}, {{note, 1, 37}, "last.mute"}});
  for (const std::vector<unsigned char>& message : std::vector<std::vector<unsigned char>>{
           {0x90, 36, 99}, {0x90, 36, 0}, {0xB0, 1, 127}, {0xB0, 1, 100}, {0xB0, 1, 20}, {0xC5, 2}})
    knobs.send(message);
  CHECK(knobs.calls == Names{"bend ch 3 for last.gain", "flip", "on", "off", "cue 3"});
  knobs.send({0x90, 37, 1});
  CHECK(value_of(knobs.stage, "last.mute") == 1);
  knobs.send({0x90, 37, 1});
  CHECK(value_of(knobs.stage, "last.mute") == 0);
}

TEST_CASE(
    "a MIDI switch acts once for a turn of a knob, and not for the press that it was learnt by") {
  Knobs knobs;
  knobs.midi.learn("mute");
  knobs.send({0xB0, 1, 127});
  knobs.midi.bind({{{.number = 1}, "mute"}});
  for (const unsigned char value : {0, 30, 60, 90, 120, 127}) knobs.send({0xB0, 1, value});
  CHECK(knobs.calls == Names{"CC 1 for mute", "on"});
}

}  // namespace
}  // namespace earfield::test::desk_test
