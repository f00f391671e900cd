#include "tools/plugin/instance.h"

#include <future>

#include <nlohmann/json.hpp>

#include "engine/host/tracking/udp_port.h"
#include "engine/io/files.h"
#include "engine/io/pending_file.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/osc_packets.h"
#include "tests/support/realtime_watch.h"
#include "tests/support/signals.h"

namespace earfield::test::instance_test {
namespace {

using Json = nlohmann::json;

const Engine& engine() {
  static const Engine standard(source_folder() / "graphs");
  return standard;
}

std::string state_of(const std::string& graph, const Names& settings = {}, const Json& more = {}) {
  const bool is_text = graph.find('\n') != std::string::npos;
  Json state{{"earfield", 1},
             {"graph", is_text ? "/nowhere/mine.yaml" : graph},
             {"text", is_text ? graph : graph_text(graph, *engine().catalogue().stock)},
             {"settings", settings}};
  if (more.is_object()) state.update(more);
  return state.dump();
}

bool soon(const std::function<bool()>& condition) {
  for (int tries = 0; tries < 3000 && !condition(); ++tries)
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  return condition();
}

/// A host with one plug-in.
struct Track {
  explicit Track(int inputs, const std::string& state = "", double rate = 48000)
      : plugin(engine(), inputs, rate, [this](const std::string& message) {
          const std::lock_guard lock(mutex);
          messages += message + "\n";
        }) {
    plugin.restore(state);
    plugin.activate();
  }

  /// In place, as many hosts do it, and in blocks of these sizes in turn.
  RowBuffer play(RowBuffer sound, const std::vector<int>& blocks = {512}) {
    std::vector<float*> rows(sound.count());
    std::jthread([&] {
      const RealtimeWatch watch(offences);
      for (int done = 0, turn = 0; done < sound.width(); ++turn) {
        const int frames = std::min(blocks[turn % blocks.size()], sound.width() - done);
        for (int c = 0; c < sound.count(); ++c) rows[c] = sound[c] + done;
        plugin.process(rows.data(), rows.data(), frames, controls);
        done += frames;
      }
    }).join();
    return first_frames(sound.rows().slice(0, 2), sound.width());
  }

  std::string log() {
    const std::lock_guard lock(mutex);
    return messages;
  }

  std::mutex mutex;
  std::string messages;
  HostControls controls;
  Offences offences;
  Instance plugin;
};

double last_level(const RowBuffer& sound) { return level(sound.row(0).last(4800)); }

TEST_CASE("at any rate and in any blocks it is the render, later by the latency that it reports") {
  for (const double rate : {22050, 44100, 96000}) {
    const RowBuffer input = noise(2, 20000);
    const RowBuffer rendered = run(stock_graph("binaural"), input, rate, still({40, 10, -5}));
    Track track(2, "", 8000);
    track.plugin.set_rate(rate);
    track.controls.head = {40, 10, -5};
    const RowBuffer played = track.play(input, {1, 441, 7, 4096, 64});
    const int latency = track.plugin.latency();
    CHECK(error(stretch_of(played.rows(), latency, 20000 - latency),
                first_frames(rendered.rows(), 20000 - latency)) < -100);
  }
}

TEST_CASE("each size starts with a graph that plays, and follows the head") {
  for (const int inputs : {2, 4, 8, 16, 32, 64}) {
    CAPTURE(inputs);
    Track track(inputs);
    const RowBuffer input = noise(inputs, 4800);
    track.controls.offline = true;
    const RowBuffer ahead = track.play(input);
    track.controls.head[0] = 90;
    CHECK(track.log() == "");
    CHECK(track.plugin.status() == PluginStatus::playing);
    CHECK(level(ahead.row(0)) > -50);
    track.plugin.activate();
    CHECK(error(track.play(input), ahead) > -20);
  }
}

TEST_CASE("every stock graph plays, whatever its inputs and outputs") {
  const std::map<std::string, Names> settings{
      {"ideal-binaural", {"paths=[[[0,0]],[[0,90]]]"}},
      {"separate", {"sources=2", "window=16ms"}},
      {"slp-render", {"places=" + (source_folder() / "tests/plugin/places.yaml").string()}}};
  for (const std::string& name : engine().catalogue().stock->names(kGraphs)) {
    CAPTURE(name);
    const bool is_pair = settings.contains(name) || name == "binaural" || name == "sources-ambix";
    Names own = settings.contains(name) ? settings.at(name) : Names();
    if (name == "slp-encode") own = {"sources=3", "window=32ms"};
    Track track(64, state_of(name, own, {{"channels", is_pair ? 2 : 0}}), 16000);
    REQUIRE_MESSAGE(track.plugin.status() != PluginStatus::silent, track.log());
    track.controls.offline = true;
    const RowBuffer played = track.play(noise(64, 4000));
    CHECK(all_finite(played));
    // These two wait for a talker, and noise from all round has none.
    if (!name.starts_with("talker")) CHECK(level(played.row(0)) > -70);
  }
}

TEST_CASE("sources and Ambisonics are rendered for headphones, from where they are") {
  for (const std::string& state :
       {state_of(text_through("last: {type: place, in: in, directions: [90, 0, 0, 0]}")),
        state_of("sources-ambix", {"directions=[90, 0, 0, 0]"})}) {
    Track track(4, state);
    track.controls.offline = true;
    const RowBuffer input = stack({noise(1, 9600), RowBuffer(3, 9600)});
    const RowBuffer ahead = track.play(input);
    CHECK(level(ahead.row(0)) > level(ahead.row(1)) + 6);
    track.controls.head[0] = 180;
    const RowBuffer turned = track.play(input);
    CHECK(level(turned.row(1).last(4800)) > last_level(turned) + 6);
  }
  CHECK(Track(8, state_of("regions", {"array=circle-6", "hrtf=/nowhere/me.sofa"})).log() ==
        Has{"there is no file /nowhere/me.sofa"});
  CHECK(Track(4, state_of("roundtrip")).log() == Has{"only the first two are heard"});
}

TEST_CASE("a control moves its parameter from the graph's own value, and boosts by 12 dB at most") {
  Track track(2, state_of(text_through("last: {type: gain, in: in, gain: -20dB}")));
  const RowBuffer input = noise(2, 24000);
  for (const auto& [position, decibels] : {std::pair{0.0F, -20}, {1, -8}, {-0.1F, -30}, {7, -8}}) {
    track.controls.graph[0] = position;
    CHECK(last_level(track.play(input)) - last_level(input) == Near{1.0 * decibels, 0.2});
  }
  CHECK(Json::parse(track.plugin.save())["controls"][0] == "last.gain");

  const Parameter frequency{.least = 10, .most = 100000};
  CHECK(value_at(0.5, frequency, 1000) == Near{10000, 1e-6});
  CHECK(value_at(-1, {.form = Form::choice, .choices = {"a", "b", "c"}}, 1) == 0);
  CHECK(value_at(0.6, {.form = Form::flag}, 0) == 1);
  CHECK(Track(2, state_of("binaural", {}, {{"controls", {"", "trim.gian"}}})).log() ==
        Has{"control 2 does nothing: 'trim.gian' is no live parameter; did you mean 'trim.gain'?"});
}

TEST_CASE("the audio thread neither allocates nor locks, through edits, restarts and automation") {
  Track track(4);
  auto edits = std::async(std::launch::async, [&] {
    for (const char* graph : {"magls-binaural", "array-speakers", "nothing", "array-binaural"}) {
      track.plugin.restore(*graph == 'n' ? "{" : state_of(graph, {"array=ambix"}));
      std::this_thread::sleep_for(std::chrono::milliseconds(120));
    }
  });
  const RowBuffer input = noise(4, 1000);
  for (int turn = 0; edits.wait_for(std::chrono::milliseconds(2)) != std::future_status::ready;
       ++turn) {
    track.controls.head = {static_cast<float>(turn), 0, 0, 0.1F};
    track.controls.graph.fill(static_cast<float>(std::sin(turn)));
    track.play(input, {100, 333});
    const RealtimeWatch watch(track.offences);
    if (turn % 20 == 19) track.plugin.activate();
  }
  CHECK(track.offences.allocations == 0);
  CHECK(track.offences.locks == 0);
  track.controls = {};
  CHECK(last_level(track.play(noise(4, 24000))) > -40);
}

TEST_CASE("an edit fades, with no click") {
  Track track(2, state_of(text_through("last: {type: gain, in: in}")));
  const RowBuffer sine = stack({tone(200, 48000, 2400, 0.001), tone(200, 48000, 2400, 0.001)});
  track.play(sine);
  track.plugin.restore(state_of("roundtrip"));
  const RowBuffer played = track.play(sine);
  for (int n = 1; n < played.width(); ++n)
    REQUIRE(std::abs(played[0][n] - played[0][n - 1]) < 2 * std::numbers::pi * 200 / 48000 + 0.005);
  CHECK(peak_of(stretch_of(played.rows(), 2100, 300).rows()) > 0.99F);
}

TEST_CASE("a bounce repeats exactly, whatever was played before it") {
  for (const char* graph : {"array-binaural", "magls-binaural", "array-speakers"}) {
    CAPTURE(graph);
    const auto bounce = [](Track& track) {
      std::vector<RowBuffer> parts;
      for (int part = 0; part < 12; ++part) {
        track.controls = {.head = {5.0F * part}, .offline = true, .rolling = true};
        parts.push_back(track.play(noise(4, 1024, part)));
      }
      return stack(parts);
    };
    Track fresh(4, state_of(graph, {"array=ambix"}));
    const RowBuffer first = bounce(fresh);
    CHECK(level(first.row(first.count() - 1)) > -60);

    Track used(4, fresh.plugin.save());
    used.controls.head[0] = -70;
    used.play(noise(4, 3000, 99));
    CHECK(bounce(used) == first);
    used.plugin.activate();
    CHECK(bounce(used) == first);
    used.controls.rolling = false;
    used.play(RowBuffer(4, 77));
    CHECK(bounce(used) == first);
  }
}

TEST_CASE("the session has the graph's text, so the graph's file may go") {
  const Scratch scratch;
  const std::string file =
      scratch.write("mine.yaml", text_through("last: {type: gain, in: in, gain: -6dB}"));
  Track first(2);
  first.plugin.edit({.graph = file, .text = graph_text(file, first.plugin.stock())});
  const std::string state = first.plugin.save();
  std::filesystem::remove(file);
  const RowBuffer input = noise(2, 9600);
  CHECK(last_level(Track(2, state).play(input)) - last_level(input) == Near{-6, 0.2});

  CHECK(refusal([&] { first.plugin.edit({.graph = file, .text = "earfield: 1"}); }) ==
        Has{"mine.yaml"});
  CHECK(first.plugin.save() == state);
}

TEST_CASE("it follows the graph's files, so that a bounce is what was heard") {
  const Scratch scratch;
  const std::string inner = scratch / "inner.yaml";
  const auto write = [&](int decibels) {
    write_text(inner,
               text_through(fmt::format("last: {{type: gain, in: in, gain: {}}}", decibels)));
  };
  const RowBuffer input = noise(2, 9600);
  Track track(2, state_of(text_through("last: {graph: " + inner + ", in: in}")));
  const auto gain_is = [&](double decibels) {
    return last_level(track.play(input)) - last_level(input) == Near{decibels, 0.2};
  };
  CHECK(track.plugin.status() == PluginStatus::silent);
  write(-6);
  CHECK(soon([&] { return gain_is(-6); }));

  std::filesystem::remove(inner);
  CHECK(soon([&] { return track.log() == Has{"the graph plays on as it was"}; }));
  track.plugin.activate();
  CHECK(gain_is(-6));
  write(-12);
  track.controls.offline = true;
  CHECK(gain_is(-12));
}

TEST_CASE("a control that is back at 0 leaves the graph as it was") {
  Track track(4, state_of("array-binaural", {"array=ambix"}, {{"controls", {"focus.azimuth"}}}));
  const RowBuffer input = noise(4, 24000);
  const double before = last_level(track.play(input));
  track.controls.graph[0] = 0.1F;
  CHECK(last_level(track.play(input)) < before - 3);
  track.controls.graph[0] = 0;
  CHECK(last_level(track.play(input)) == Near{before, 0.5});
}

TEST_CASE("with another graph, a control that is in use keeps its parameter or does nothing") {
  Track track(4);
  const Names before = Session::from(Json::parse(track.plugin.save())).controls;
  track.controls.graph = {-0.1F, 0, 0.1F};
  track.play(noise(4, 100));
  Session next = Session::from(Json::parse(state_of("regions-binaural", {"array=tetrahedron"})));
  next.controls = before;
  track.plugin.edit(next);
  const Names after = Session::from(Json::parse(track.plugin.save())).controls;
  CHECK(Names(after.begin(), after.begin() + 3) == Names{"trim.gain", "trim.mute", ""});
  CHECK(after[3] == Has{"regions."});
  CHECK(track.log() == "");
}

TEST_CASE("a device's microphones are taken from the inputs that they are on") {
  Track track(8, state_of("regions-binaural", {"array=respeaker-usb-4", "calibrate=false"}));
  CHECK(peak_of(track.play(stack({noise(1, 4800), RowBuffer(7, 4800)})).rows()) == 0);
  CHECK(last_level(track.play(stack({RowBuffer(4, 9600), noise(1, 9600), RowBuffer(3, 9600)}))) >
        -60);
}

TEST_CASE("a state of version 1 opens whole") {
  const std::string stored = disk().text(source_folder() / "tests/plugin/state-1.json", 1);
  Track track(8, stored);
  CHECK(track.log() == "");
  CHECK(Json::parse(track.plugin.save()) == Json::parse(stored));
  track.controls.graph[1] = 0.5;
  const RowBuffer input = noise(8, 9600);
  CHECK(last_level(track.play(input)) - last_level(input) == Near{-9 + 6, 0.2});
}

TEST_CASE("what cannot play gives a message and silence, and is saved as it came") {
  const std::vector<std::pair<std::string, std::string>> faults{
      {state_of("binaural", {"hrtf=/nowhere/me.sofa"}), "there is no file /nowhere/me.sofa"},
      {state_of("array-binaural", {"array=uma-16"}), "the plug-in's input has 2 channels"},
      {state_of("binaural", {}, {{"channels", 3}}), "this plug-in has 2 inputs"},
      {state_of("binaural", {}, {{"earfield", 2}, {"new", 1}}), "is of version 2"},
      {R"({"earfield": 1, "graph": 5})", "state is damaged"},
      {R"({"earfield")", "state is damaged"}};
  for (const auto& fault : faults) {
    Track track(2, fault.first);
    CHECK(track.log() == Has{fault.second});
    CHECK(track.plugin.status() == PluginStatus::silent);
    CHECK(peak_of(track.play(noise(2, 2000)).rows()) == 0);
    CHECK(Track(2, track.plugin.save()).log() == track.log());
  }
  CHECK(Track(2, faults[3].first).plugin.save() == faults[3].first);
  CHECK(Track(2, "", 1000).log() == Has{"Earfield works from 4000"});
}

TEST_CASE("one tracker turns every instance, on top of its controls, and not in a bounce") {
  std::optional<UdpPort> taken(std::in_place, "127.0.0.1", 0);
  const int port = taken->port();
  const std::string state = state_of("binaural", {"directions=[0, 0]"},
                                     {{"tracker", {{"port", port}, {"profile", "sparta"}}}});
  CHECK(Track(2, state).log() == Has{"the tracker is off"});
  taken.reset();

  Track first(2, state);
  Track second(2, state);
  second.controls.head[0] = -60;
  const auto left_over_right = [](Track& track) {
    const RowBuffer ears = track.play(noise(2, 9600));
    return last_level(ears) - level(ears.row(1).last(4800));
  };
  const UdpSender tracker("127.0.0.1", port);
  tracker.send(osc("/ypr", {60, 0, 0}));
  CHECK(soon([&] { return left_over_right(first) < -6; }));
  CHECK(soon([&] { return left_over_right(second) == Near{0, 0.5}; }));
  first.controls.offline = true;
  CHECK(left_over_right(first) == Near{0, 0.5});
  tracker.send(osc("/earfield/recentre", {}));
  CHECK(soon([&] { return left_over_right(second) > 6; }));
  Track late(2, state);
  tracker.send(osc("/ypr", {0, 0, 0}));
  CHECK(soon([&] { return left_over_right(late) > 6; }));
}

TEST_CASE("many instances load and play at once, each as it would alone") {
  const RowBuffer input = noise(4, 4800);
  const auto play = [&](int number) {
    const std::string window = fmt::format("window={}samples", 16 * (30 + 2 * (number % 4)));
    return Track(4, state_of("array-binaural", {"array=ambix", window})).play(input);
  };
  std::vector<std::future<RowBuffer>> together(12);
  for (int i = 0; i < 12; ++i) together[i] = std::async(std::launch::async, play, i);
  for (int i = 0; i < 12; ++i) CHECK(together[i].get() == play(i));
}

}  // namespace
}  // namespace earfield::test::instance_test
