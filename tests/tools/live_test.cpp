#include "tests/support/show.h"

namespace earfield::test::live_test {
namespace {

TEST_CASE("a tracked show on JACK renders again offline, shifted by the reported latency") {
  const Show show;
  show.perform(R"(serve_jack 64
show regions-binaural --play in.wav --osc-port 0 --record live.wav --record-input raw.wav --record-pose head.csv
said OSC
for yaw in 20 50 90; do send /adm/lis/ypr fff $yaw 5 0; sleep 0.05; done
send /adm/lis/ypr s nonsense
said 'gone silent'
grown live.wav 300000
end_show &&
earfield render regions-binaural -i raw.wav --pose head.csv -o again.wav --threads 1)");
  const auto report = show.report();
  const int latency = report["latency_samples"];
  const RowBuffer live = show.scratch.sound("live.wav");
  const RowBuffer again = show.scratch.sound("again.wav");
  const int common = std::min(live.width(), again.width()) - latency;
  CHECK(level(live.row(0)) > -50);
  CHECK(error(live.row(0).subspan(latency, common), again.row(0).first(common)) < -100);
  CHECK(report["period"] == 64);
  CHECK(report["osc"]["address"] == "127.0.0.1");
  CHECK(report["pose"]["yaw"].get<double>() == Near{90, 1e-6});
  CHECK(report["messages"]["malformed"] == 1);
  CHECK(report["load"]["p999"] > 0);
  CHECK(report["load"]["mean"] > 0);
  CHECK(report["load"]["mean"] <= report["load"]["max"]);
  // The file loops without a seam.
  const RowBuffer raw = show.scratch.sound("raw.wav");
  CHECK(std::ranges::equal(raw.row(3).subspan(30000, 5000),
                           show.scratch.sound("in.wav").row(3).first(5000)));
}

TEST_CASE("a dead microphone is named while the show goes on") {
  const Show show;
  RowBuffer sound = show.scratch.sound("in.wav");
  sound.rows().slice(3, 1).clear();
  show.scratch.write("in.wav", sound, 48000);
  show.perform(R"(serve_jack
show array-binaural --play in.wav --record live.wav
said 'microphone 4 is dead'
end_show)");
  CHECK(show.report()["faults"].size() == 1);
  CHECK(show.report()["faults"].contains("DEAD MIC 4"));
  CHECK(level(show.scratch.sound("live.wav").row(0)) > -60);
}

TEST_CASE("saving the graph swaps it, and a broken edit leaves it playing") {
  const Show show;
  const std::string log = show.perform(R"(serve_jack
earfield graphs regions-binaural > rig.yaml
show rig.yaml --play in.wav --record live.wav
grown live.wav 100000
sed -i 's/method: mvdr/method: mvrd/' rig.yaml; said 'plays on'
sed -i 's/method: mvrd/method: delay-and-sum/; s/gain: 0dB/gain: -60dB/' rig.yaml; said Reloaded
grown_by live.wav 200000
kill -TERM $show; wait $show)");
  CHECK(log == Has{"did you mean 'mvdr'?"});
  CHECK(show.report()["swaps"] == 1);
  const RowBuffer live = show.scratch.sound("live.wav");
  CHECK(level(live.row(0).last(4000)) < level(live.row(0).subspan(4000, 4000)) - 50);
}

TEST_CASE(
    "a stopped server is reported, and the show goes on when it returns with another period") {
  const Show show;
  show.perform(R"(serve_jack
show regions-binaural --inputs 8,7,6,5,4,3 --outputs 4,3 --record live.wav
stop_servers; said 'is lost'
serve_jack 256; said 'is back'
end_show)");
  CHECK(show.report()["device_losses"] == 1);
  CHECK(show.report()["period"] == 256);
}

TEST_CASE("a server that stops in the middle of a callback does not end the show") {
  const Show show;
  show.scratch.write("in.wav", sum(RowBuffer(32, 9000), noise(32, 9000), 0.2), 48000);
  // So heavy a graph is nearly always at work.
  show.perform(R"(serve_jack
show array-binaural --set array=eigenmike-32 --set window=5.3ms --play in.wav --record live.wav
grown live.wav 20000
stop_servers; said 'is lost'
end_show)");
  CHECK(show.report()["device_losses"] == 1);
}

TEST_CASE("a recording opens after a kill, and an earlier one is kept") {
  const Show show;
  show.scratch.write("live.wav", "last night");
  show.perform(R"(serve_jack
show regions-binaural --play in.wav --record live.wav
grown live.wav 200000
kill -KILL $show)");
  CHECK(level(show.scratch.sound("live.wav").row(0).subspan(10000, 10000)) > -50);
  CHECK(show.scratch.read("live.1.wav") == "last night");
}

TEST_CASE("a full disk stops the recording and not the sound") {
  const Show show;
  show.scratch.write("slow.wav", noise(1, 8000), 16000);
  const std::string log = show.perform(R"(serve_jack
ulimit -S -f 100
show binaural --play slow.wav --record live.wav --duration 1
wait $show)");
  CHECK(log == Has{"resampled to 48000"});
  CHECK(log == Has{"The recording has stopped"});
  CHECK(show.report()["frames"] == 48000);
  CHECK(show.scratch.sound("live.wav").width() > 8000);
}

TEST_CASE("a rig that cannot work is refused before anything is recorded") {
  const Show show;
  const std::string log = show.perform(R"(serve_jack
refused --record live.wav regions
refused --record live.wav regions-binaural --device sistem
refused --record live.wav regions-binaural --inputs 1,2,3,4,5,9
refused --record live.wav regions-binaural --rate 44100
refused --record live.wav regions-binaural --invert yaw,rol
refused --record live.wav regions-binaural --play in.wav --record-input in.wav
[ ! -e live.wav ])");
  for (const char* cause : {"has 4 outputs", "did you mean 'system'?", "needs input 9",
                            "runs at 48000 Hz", "did you mean 'roll'?", "is an input"})
    CHECK(log == Has{cause});
}

TEST_CASE("two listeners on JACK have their own ports, pose logs and channels") {
  const Show show;
  show.perform(R"sh(serve_jack
both='--set listeners=[anna,ben]'
set -f
show regions-binaural $both --play in.wav --osc-port anna=0 --osc-port ben=0 --invert ben=yaw --outputs 3,4,1,2 \
  --record live.wav --record-input raw.wav --record-pose anna=a.csv --record-pose ben=b.csv
said 'for ben'
said "Output .ben. is on 1 and 2"
for name in anna ben; do oscsend 127.0.0.1 "$(sed -n "s/.*port \(.*\), for $name/\1/p" log)" /adm/lis/ypr fff 50 0 0; done
said "ben.s tracker has gone silent"
end_show &&
earfield render regions-binaural $both -i raw.wav --pose anna=a.csv --pose ben=b.csv -o again.wav)sh");
  const auto report = show.report();
  CHECK(report["listeners"][0]["pose"]["yaw"].get<double>() == Near{50, 1e-6});
  CHECK(report["listeners"][1]["pose"]["yaw"].get<double>() == Near{-50, 1e-6});
  const int latency = report["outputs"][1]["latency_samples"];
  const RowBuffer live = show.scratch.sound("live.wav");
  const RowBuffer again = show.scratch.sound("again.wav");
  const int common = std::min(live.width(), again.width()) - latency;
  CHECK(error(stretch_of(live.rows(), latency, common), first_frames(again.rows(), common)) < -100);
  CHECK(error(live.row(0), live.row(2)) > -10);
}

}  // namespace
}  // namespace earfield::test::live_test
