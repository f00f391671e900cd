// A show on real sound servers: its commands, its alarms and its devices.

#include "engine/io/sound_file.h"
#include "tests/support/graphs.h"
#include "tests/support/show.h"

namespace earfield::test::performance_test {
namespace {

TEST_CASE("OSC stores and recalls cues, works the transport and records, and a surface follows") {
  const Show show;
  show.scratch.write("voice.wav", noise(1, 96000), 48000);
  show.perform(R"sh(serve_jack 256
port=$((20000 + $$ % 10000))
behind sh -c "exec oscdump -L $port > surface"
told() { until_true "grep -q '$1' surface"; }
show binaural --play voice.wav --paused --osc-port 0 --send-state 127.0.0.1:$port --record live.wav \
  --record-input raw.wav --record-automation auto.csv
said OSC
told '/earfield/play f 0.0'
send /earfield/trim/gain f -20; send /adm/obj/1/azim f 90; told '/adm/obj/1/azim f 90'
send /earfield/store is 4 Left; told 'cue-name s "Left"'
send /earfield/trim/gain f 0; send /adm/obj/1/azim f -90
send /earfield/store s Right; told '/earfield/cue f 5'
send /earfield/seek f 1.5; told '/earfield/position f 1.5'
send /earfield/play i 1; told '/earfield/play f 1.0'
grown_by live.wav 100000
send /earfield/cue sf Left 0.2; grown_by live.wav 200000
send /earfield/record i 1; told '/earfield/record f 1.0'
grown_by live.wav 200000
send /earfield/cue s Lfet; said 'did you mean'
send /earfield/mute i 1; told 'alarms s "MUTED"'
kill -KILL $show; wait $show
earfield render binaural -i raw.wav --automation auto.csv -o again.wav 2>/dev/null || exit 1
take=$(ls earfield-*[0-9].wav) && cp $take take.wav && take=${take%.wav} &&
earfield render binaural -i $take-input.wav --pose $take-pose.csv --automation $take-automation.csv -o take-again.wav &&
show binaural --play voice.wav --osc-port 0 --record after.wav && said OSC &&
send /earfield/next && grown_by after.wav 200000 && end_show)sh");
  // The cues have outlived the kill.
  for (const char* name : {"after.wav", "take.wav", "take-again.wav"}) {
    const RowBuffer sound = show.scratch.sound(name);
    const auto part = [&](int ear) {
      return level(name[0] == 'a' ? sound.row(ear).last(9600) : sound.row(ear).subspan(4800, 9600));
    };
    CHECK(part(0) == Near{-38, 6});
    CHECK(part(0) > part(1) + 10);
  }
  // A change that lands one tick late leaves an error of some -30 dB for 25 ms.
  const int latency = show.report()["latency_samples"];
  const RowBuffer live = show.scratch.sound("live.wav");
  const RowBuffer again = show.scratch.sound("again.wav");
  const int common = std::min(live.width(), again.width()) - latency - 9600;
  CHECK(error(stretch_of(live.rows(), latency, common), first_frames(again.rows(), common)) < -25);
}

TEST_CASE("a source's path follows the transport, live and in a render") {
  const Show show;
  show.scratch.write("voice.wav", noise(1, 48000 * 100), 48000);
  show.scratch.write("path.csv", "time,azimuth\n0,90\n89,90\n90,-90\n");
  show.perform(R"(serve_jack
show binaural --set paths=path.csv --play voice.wav --osc-port 0 --record live.wav --record-input raw.wav --record-automation auto.csv
said OSC; grown live.wav 100000
send /earfield/seek f 91; grown_by live.wav 300000
end_show && earfield render binaural --set paths=path.csv -i raw.wav --automation auto.csv -o again.wav)");
  for (const char* name : {"live.wav", "again.wav"}) {
    const RowBuffer sound = show.scratch.sound(name);
    CHECK(level(sound.row(0).first(9600)) > level(sound.row(1).first(9600)) + 10);
    CHECK(level(sound.row(1).last(9600)) > level(sound.row(0).last(9600)) + 10);
  }
}

TEST_CASE("mistakes in cues are told at the start, and a cue that fails holds up no other") {
  const Show show;
  show.scratch.write("c.yaml",
                     "{earfield: 1, midi: [{control: trim.gian, cc: 7}], cues: [{graph: "
                     "gone.yaml}, {values: {trim.gain: -300, trim.mute: true}}]}");
  const std::string log = show.perform(R"(api=none
show regions-binaural --play in.wav --cues c.yaml --osc-port 0; said OSC
send /earfield/next; said 'cue 1 is not recalled'
send /earfield/next; said 'cue 2 is recalled less 1 value'
end_show)");
  const std::string start = log.substr(0, log.find("Playing"));
  for (const char* cause : {"cue 1: there is no file", "cue 2: node 'trim'", "CC 7: node 'trim'"})
    CHECK(start == Has{cause});
}

TEST_CASE("MIDI outlives its JACK server, and comes back with it") {
  const Show show;
  show.scratch.write("c.yaml", "{earfield: 1, cues: [{values: {trim.gain: -80}}]}");
  show.perform(R"sh(serve_jack 256
plug() { rm -f keys; mkfifo keys; midi-controller <keys 2>/dev/null & knobs=$!; exec 3>keys; }
show regions-binaural --play in.wav --cues c.yaml --midi knobs --record live.wav
plug; said 'MIDI from'
stop_servers; said 'is lost'; kill -KILL $knobs; said 'no MIDI source' 2
serve_jack 256; said 'is back'
plug; said 'MIDI from' 2
grown_by live.wav 100000
echo 'c0 00' >&3; grown_by live.wav 200000
stop_servers; said 'is lost' 2; kill -KILL $knobs
end_show)sh");
  const RowBuffer live = show.scratch.sound("live.wav");
  CHECK(level(live.row(0).last(4800)) == Near{level(live.row(0).subspan(4800, 4800)) - 80, 3});
}

TEST_CASE("a file that plays once is heard to its end, and then the rig stops") {
  const Show show;
  show.perform(R"(api=none
show thru.yaml --set channels=6 --play in.wav --once --record live.wav
wait $show)");
  const int latency = show.report()["latency_samples"];
  const RowBuffer live = show.scratch.sound("live.wav");
  REQUIRE(live.width() >= 30000 + latency);
  CHECK(error(stretch_of(live.rows(), latency, 30000), show.scratch.sound("in.wav")) < -100);
  CHECK(level(live.row(0).subspan(30000 + latency)) < -200);
}

/// The alarms that five seconds of a sound raise, in a graph that does not calibrate.
nlohmann::json faults_in(const RowBuffer& sound, int rate, const std::string& array = "circle-6") {
  const Show show;
  show.scratch.write("in.wav", sound, rate);
  show.scratch.write("one.yaml",
                     text_through(fmt::format("mics: {{type: input, in: in, array: '{}'}}, last: "
                                              "{{type: select, in: mics, channels: 1}}",
                                              array)));
  show.perform("api=none; show one.yaml --play in.wav --duration 5; wait $show");
  return show.report()["faults"];
}

TEST_CASE("within five seconds any graph names a dead microphone, and two that are swapped") {
  const Show show;
  REQUIRE(show.scratch.shell("earfield simulate meeting-room -o .").status == 0);
  const Sound room = read_sound(show.scratch / "mics.wav");
  CHECK(faults_in(room.samples, room.rate).empty());

  RowBuffer dead = room.samples;
  dead.rows().slice(3, 1).clear();
  const auto faults = faults_in(dead, room.rate);
  CHECK(faults.size() == 1);
  CHECK(faults.contains("DEAD MIC 4"));

  RowBuffer swapped = room.samples;
  std::ranges::swap_ranges(swapped.row(1), swapped.row(4));
  CHECK(faults_in(swapped, room.rate).value("WRONG GEOMETRY", "") == Has{"2 and 5 swapped"});
}

TEST_CASE("a true geometry raises no alarm with held notes in a room, or in a real recording") {
  const Show show;
  const auto told = show.scratch.shell(
      "earfield simulate held-notes -o . && earfield inspect mics.wav --array circle-6");
  CHECK(told.out == Has{"A few held notes"});
  const Sound notes = read_sound(show.scratch / "mics.wav");
  CHECK_FALSE(faults_in(notes.samples, notes.rate).contains("WRONG GEOMETRY"));
  const auto folder = test_data("respeaker");
  if (!folder) return;
  const Sound real = read_sound(*folder / "az180-225-270-50cm.wav");
  CHECK(faults_in(real.samples, real.rate, absolute(*folder / "array.csv")).empty());
}

TEST_CASE("microphones that are all silent are an alarm") {
  const Show show;
  show.perform(
      "serve_jack 512; show regions-binaural; said 'every microphone is silent'; end_show");
  CHECK(show.report()["faults"].contains("NO INPUT"));
}

TEST_CASE("the panel moves the sound to another device, and back from one that will not do") {
  const Show show;
  show.scratch.write("in.wav", noise(2, 48000), 48000);
  const std::string log = show.perform(R"sh(serve_pulse
pair=front-left,front-right
sink phones Headphones 48000 $pair; sink hall Hall 44100 $pair; sink small Small 48000 mono
show thru.yaml --play in.wav --device Headphones --panel-port 0 --offer device=Hall --offer device=Small --offer device=Gone
said 'panel is at'
choose() { curl -s --noproxy '*' -H 'Content-Type: application/json' -d "{\"key\": \"device\", \"index\": $1}" \
  "$(sed -n 's/The panel is at //p' log)api/choose" >&2; }
hear() { overhear $1 $pair $2; until_true "[ -f $2 ]"; grown $2 150000; stop_overhearing; }
choose 1; choose 2; choose 3; choose 4
hear hall hall.wav; hear phones left.wav
choose 0
hear phones back.wav
end_show)sh");
  for (const char* cause : {"needs output 2", "no sound output is called 'Gone'", "--offer"})
    CHECK(log == Has{cause});
  const auto heard = [&](const char* name) {
    return level(show.scratch.sound(name).row(1).last(9600));
  };
  CHECK(heard("hall.wav") == Near{-20, 2});
  CHECK(heard("left.wav") < -100);
  CHECK(heard("back.wav") == Near{-20, 2});
}

TEST_CASE("a show that cannot work is refused at the start") {
  const Show show;
  show.scratch.write("bad.yaml", "cues: []");
  const std::string log = show.perform(R"(api=none
refused regions-binaural --play in.wav --cues bad.yaml
refused regions-binaural --play in.wav --offer hrtf=nobody.sofa
refused regions-binaural --play in.wav --offer aray=uma-8
refused regions-binaural --play in.wav --offer input-device=UMA
refused regions-binaural --play in.wav --paused
refused regions-binaural --once
refused regions-binaural --play in.wav --record-automation in.wav)");
  for (const char* cause :
       {"earfield: 1", "there is no file nobody.sofa", "did you mean 'array'?",
        "--play takes the place", "--paused needs", "go with --play", "is an input"})
    CHECK(log == Has{cause});
}

}  // namespace
}  // namespace earfield::test::performance_test
