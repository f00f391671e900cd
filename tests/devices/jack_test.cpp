#include "tests/support/channel_tones.h"
#include "tests/support/show.h"

namespace earfield::test::jack_test {
namespace {

TEST_CASE(
    "JACK has only the ports in use, and keeps a hand's connections when its period changes") {
  const Show show;
  show.perform(R"sh(serve_jack
show regions-binaural --inputs 8,7,6,5,4,3 --outputs 4,3 --record live.wav
jack_lsp -c earfield: >made
jack_disconnect earfield:out_left system:playback_4; jack_connect earfield:out_left system:playback_1
jack_bufsize 512; grown_by live.wav 400000
jack_lsp -c earfield:out >kept; end_show)sh");
  std::string made;
  for (int c = 1; c <= 6; ++c)
    made += fmt::format("earfield:in_{}\n   system:capture_{}\n", c, 9 - c);
  const std::string right = "earfield:out_right\n   system:playback_3\n";
  CHECK(show.scratch.read("made") == made + "earfield:out_left\n   system:playback_4\n" + right);
  CHECK(show.scratch.read("kept") == "earfield:out_left\n   system:playback_1\n" + right);
  CHECK(show.report()["period"] == 512);
  CHECK(show.report()["device_losses"] == 0);
}

TEST_CASE("unconnected, a graph may have more channels than the device, each on its own port") {
  const Show show;
  show.scratch.write("many.wav", channel_tones(64, 48000, 1), 48000);
  show.perform(R"sh(serve_jack 1024
earfield live thru.yaml --api jack --set channels=64 --play many.wav --no-connect 2>first &
until_true 'grep -q Playing first'
show thru.yaml --set channels=64 --no-connect --record-input raw.wav
[ -z "$(jack_lsp -c earfield | grep system)" ] || exit 1
for c in $(seq 64); do jack_connect earfield:out_$c earfield-01:in_$((65 - c)); done
grown_by raw.wav 15000000; end_show)sh");
  const std::vector<int> tones = tones_in(show.scratch.sound("raw.wav"), 48000);
  for (int c = 0; c < 64; ++c) CHECK(tones.at(c) == 64 - c);
}

TEST_CASE("on JACK the rig adds only its own latency, and reports that and the server's") {
  const Show show;
  show.perform(R"sh(serve_jack 1024
jack_metro -b 997 -D 20 -n clicks >/dev/null &
until_true 'jack_lsp | grep -q clicks:'
show thru.yaml --record-input raw.wav
jack_lsp -l earfield:out_1 >latencies
jack_connect clicks:997_bpm earfield:in_1; jack_connect earfield:out_1 earfield:in_2
grown_by raw.wav 800000; cp raw.wav loop.wav; jack_disconnect earfield:out_1 earfield:in_2; grown_by raw.wav 200000; end_show)sh");
  const auto report = show.report();
  // A loop back into one client takes one period.
  const int lag = report["latency_samples"].get<int>() + 1024;
  const RowBuffer raw = show.scratch.sound("loop.wav");
  double closest = 0;
  for (int end = raw.width(); end > raw.width() - 48000; end -= 6000)
    closest = std::min(closest, error(raw.row(1).subspan(end - 6000, 6000),
                                      raw.row(0).subspan(end - 6000 - lag, 6000)));
  CHECK(level(raw.row(1).last(48000)) > -40);
  CHECK(closest < -100);
  // The dummy driver has one period for capture and two for playback.
  CHECK(show.scratch.read("latencies") == Has{fmt::format("capture latency = [ {0} {0} ]", lag)});
  CHECK(report["device_latency_samples"] == 3 * 1024);
}

TEST_CASE("--wait outlasts a JACK server that is not there yet, but not a mistake") {
  const Show show;
  const std::string log = show.perform(R"sh(api=jack
refused array-binaural --wait --set array=nonesuch
begin thru.yaml --wait; said 'waiting for the device'
serve_jack; said Playing; end_show || exit 1
begin thru.yaml --wait --input-device later; said 'is called .later'
stop_servers; said 'no JACK server'; serve_jack
jack_metro -b 997 -D 20 -n later >/dev/null &
wait $show; [ $? = 2 ] && grep -q "'later' has 1 input" log || exit 1
refused thru.yaml --wait --inputs 1,9)sh");
  CHECK(log == Has{"needs input 9"});
}

}  // namespace
}  // namespace earfield::test::jack_test
