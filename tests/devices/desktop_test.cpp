#include "engine/dsp/convolve.h"
#include "tests/support/channel_tones.h"
#include "tests/support/show.h"

namespace earfield::test::desktop_test {
namespace {

/// Headphones, and an array as a ReSpeaker is: six channels at 16 kHz that pass for 5.1.
constexpr const char* kDesktop = R"sh(
stereo=front-left,front-right
six=$stereo,front-center,lfe,rear-left,rear-right
eight=$six,side-left,side-right
plug_array() { microphones array 'Mic Array (UAC1.0)' room $six; }
plug_all() { sink phones Headphones 48000 $stereo; sink room Room 16000 $six; plug_array; play room $six six.wav; }
)sh";

/// Runs a test on each of the two servers.
void on_desktops(const std::function<void(const Show&, const std::string& preamble)>& test) {
  for (const std::string server : {"pulse", "pipewire"}) {
    CAPTURE(server);
    const Show show;
    show.scratch.write("six.wav", channel_tones(6, 16000, 60), 16000);
    test(show, fmt::format("{}serve() {{ serve_{}; }}\nserve\n", kDesktop, server));
  }
}

std::vector<int> tones_of(const Show& show, const std::string& file) {
  return tones_in(show.scratch.sound(file), 48000);
}

TEST_CASE("on a desktop, each input and output is the channel of its number, unmixed") {
  on_desktops([](const Show& show, const std::string& preamble) {
    show.perform(preamble + R"sh(plug_all; sink wide Interface 48000 $eight
show thru.yaml --set channels=4 --input-device Array --inputs 2,3,4,5 --device Interface --outputs 7,4,1,3 --period 1024 --record-input raw.wav
overhear wide $eight played.wav; grown played.wav 2500000; stop_overhearing; end_show)sh");
    CHECK(tones_of(show, "raw.wav") == std::vector{2, 3, 4, 5});
    CHECK(tones_of(show, "played.wav") == std::vector{4, 0, 5, 3, 0, 0, 2, 0});
    CHECK(show.report()["input_device"] == "Mic Array (UAC1.0)");
  });
}

TEST_CASE("a stock USB array takes its own channels of the device") {
  on_desktops([](const Show& show, const std::string& preamble) {
    show.perform(preamble + R"sh(plug_all; sink wide Interface 48000 $eight
show thru.yaml --set channels=4 --set in.array=respeaker-usb-4 --input-device Array --device Interface --period 1024 --record live.wav
grown live.wav 1200000; end_show)sh");
    CHECK(tones_of(show, "live.wav") == std::vector{2, 3, 4, 5});
  });
}

TEST_CASE("all 32 channels that PulseAudio's protocol has arrive in order") {
  on_desktops([](const Show& show, const std::string& preamble) {
    show.scratch.write("many.wav", channel_tones(32, 48000, 10), 48000);
    show.perform(preamble + R"sh(many=$(seq -s, -f aux%g 0 31)
sink from Source 48000 $many; sink to Target 48000 $many; play from $many many.wav
show thru.yaml --set channels=32 --input-device Source --device Target --outputs $(seq -s, 32 -1 1) --period 1024
overhear to $many played.wav; grown played.wav 9000000; stop_overhearing; end_show)sh");
    const std::vector<int> tones = tones_of(show, "played.wav");
    for (int c = 0; c < 32; ++c) CHECK(tones.at(c) == 32 - c);
  });
}

TEST_CASE("an array is waited for, missed while it is unplugged, and never replaced") {
  on_desktops([](const Show& show, const std::string& preamble) {
    const std::string log =
        show.perform(preamble + R"sh(sink phones Headphones 48000 $stereo; sink room Room 16000 $six
microphones webcam Webcam room $six; play room $six six.wav
refused thru.yaml --device Headphones
grep -q 'name them with --input-device: Webcam' log || exit 1
begin thru.yaml --wait --input-device Array --inputs 6,1 --device Headphones --period 1024 --record live.wav
said 'waiting for the device'; plug_array; said Playing
microphones twin 'Mic Array (UAC1.0)' room $six
unplug array; said 'is lost'; said 'is not there'
overhear phones $stereo meanwhile.wav; grown meanwhile.wav 200000; stop_overhearing
plug_array; said 'is back'; grown_by live.wav 500000; end_show)sh");
    CHECK(log == Has{"the input 'Mic Array (UAC1.0)' is not there"});
    CHECK(tones_in(stretch_of(show.scratch.sound("meanwhile.wav").rows(), 12000, 9600), 48000) ==
          std::vector{0, 0});
    CHECK(log == Has{"1 time without a device"});
    CHECK(tones_of(show, "live.wav") == std::vector{6, 1});
    CHECK(show.report()["device_losses"] == 1);
  });
}

TEST_CASE("the rig stands still while the server is dead, and gives up on one that is frozen") {
  on_desktops([](const Show& show, const std::string& preamble) {
    const std::string log = show.perform(preamble + R"sh(plug_all
show thru.yaml --input-device Array --device Headphones --period 1024 --record live.wav
stop_servers; said 'is lost'; sleep 0.5
size=$(stat -c %s live.wav); sleep 0.5; [ $(stat -c %s live.wav) = $size ] || exit 1
serve; plug_all; said 'is back'; grown_by live.wav 500000
kill -STOP "${servers[@]}"; said 'is lost' 2; end_show || exit 1
refused thru.yaml)sh");
    CHECK(tones_of(show, "live.wav") == std::vector{1, 2});
    CHECK(log == Has{"pulse did not answer in 5 s"});
  });
}

/// The samples by which channel 2 lags channel 1, in each tenth of a second.
std::vector<int> lags_in(const RowBuffer& loop) {
  constexpr int kLongest = 48000;
  constexpr int kStretch = 4800;
  std::vector<int> lags;
  for (int end = kLongest + kStretch; end <= loop.width(); end += kStretch) {
    const Samples late = loop.row(1).subspan(end - kStretch, kStretch);
    const Floats reversed(late.rbegin(), late.rend());
    const RowBuffer matches =
        convolve(loop.row(0).subspan(end - kStretch - kLongest, kStretch + kLongest),
                 {reversed.data(), 1, kStretch});
    const Samples match = matches.row(0);
    lags.push_back(static_cast<int>(match.end() - std::ranges::max_element(match)) - 1);
  }
  return lags;
}

int median_of(std::vector<int> values) {
  std::ranges::sort(values);
  return values.at(values.size() / 2);
}

TEST_CASE("a stall adds no latency, and the reported latency is that of a loop") {
  on_desktops([](const Show& show, const std::string& preamble) {
    show.scratch.write("noise.wav", stack({noise(1, 30 * 48000), RowBuffer(1, 30 * 48000)}), 48000);
    const std::string log =
        show.perform(preamble + R"sh(sink loop Loop 48000 $stereo; play loop $stereo noise.wav
show thru.yaml --set channels=1 --input-device 'Monitor of Loop' --device Loop --outputs 2 --period 1024
overhear loop $stereo before.wav; grown before.wav 900000; stop_overhearing
kill -STOP $show; sleep 1.5; kill -CONT $show
overhear loop $stereo after.wav; grown after.wav 1500000; stop_overhearing; end_show)sh");
    const int before = median_of(lags_in(show.scratch.sound("before.wav")));
    const int after = median_of(lags_in(show.scratch.sound("after.wav")));
    const auto report = show.report();
    // Where the server's periods fall among ours is chance.
    CHECK(after == Near{static_cast<double>(before), 1024});
    CHECK(report["latency_samples"].get<int>() + report["device_latency_samples"].get<int>() ==
          Near{static_cast<double>(after), 512});
    CHECK(report["xruns"] > 0);
    CHECK(report["dropped_frames"] > 48000);
    CHECK(log.find("feed back") == std::string::npos);
  });
}

TEST_CASE("PipeWire's JACK takes 64 channels by name, and finds an array again") {
  const Show show;
  show.scratch.write("six.wav", channel_tones(6, 16000, 60), 16000);
  show.scratch.write("many.wav", channel_tones(64, 48000, 10), 48000);
  show.perform(std::string(kDesktop) + R"sh(serve_pipewire; plug_all; under=pw-jack api=jack
many=$(seq -s, -f AUX%g 0 63)
pw-cli create-node adapter "{factory.name=support.null-audio-sink node.name=Wide media.class=Audio/Sink object.linger=true audio.position=[$many]}"
until_true 'pw-jack earfield devices --api jack | grep -q "64 .*Monitor of Wide"'
pw-play --target Wide --channel-map $many many.wav &
pw-cli create-node adapter "{factory.name=support.null-audio-sink node.name=Sink media.class=Audio/Sink object.linger=true audio.position=[$many]}"
until_true 'pw-jack earfield devices --api jack | grep -q "64 .*Monitor of Sink"'
show thru.yaml --set channels=64 --input-device 'Monitor of Wide' --device Sink --record-input raw.wav
grown raw.wav 15000000; pw-jack jack_lsp -c earfield:out_64 | grep -q Sink:playback_AUX63 || exit 1; end_show

refused thru.yaml --device Headphones
show thru.yaml --input-device 'Mic Array (UAC1.0)' --inputs 6,1 --device Headphones --record live.wav
unplug array; said 'is lost'; plug_array; said 'is back'
pw-metadata -n settings 0 clock.force-rate 44100; said 'runs at 44100 Hz'
pw-metadata -n settings 0 clock.force-rate 48000; said 'is back' 2
grown_by live.wav 500000; end_show)sh");
  const std::vector<int> tones = tones_of(show, "raw.wav");
  for (int c = 0; c < 64; ++c) CHECK(tones.at(c) == c + 1);
  CHECK(tones_of(show, "live.wav") == std::vector{6, 1});
}

TEST_CASE("on ALSA, any named PCM plays at its own rate and in its own format") {
  const Show show;
  show.scratch.write("six.wav", channel_tones(6, 16000, 60), 16000);
  // The plug-in for PulseAudio lends its clock, and has ALSA's order of channels. Like hardware,
  // `array` has one rate, one number of channels and no floats.
  show.scratch.write("pcms.conf", R"(
pcm.plug { @args [SLAVE] @args.SLAVE.type string type plug slave.pcm $SLAVE }
pcm.fixed { type plug slave { pcm { type pulse device room.monitor } rate 16000 channels 6 format S24_3LE } }
pcm.array { type linear slave { pcm fixed format S24_3LE } hint.description "An array" }
pcm.phones { type plug slave { pcm { type pulse device phones } rate 48000 channels 2 } }
pcm.jack { type jack hint.description "A server that is not running" }
pcm.null { type null })");
  const std::string log = show.perform(std::string(kDesktop) + R"sh(serve_pulse; api=alsa
six=$stereo,rear-left,rear-right,front-center,lfe; plug_all; cp pcms.conf $ALSA_CONFIG_PATH
earfield devices --api alsa 2>leaked | grep -q ' 16000  array' || exit 1
show thru.yaml --input-device array --inputs 5,2 --device phones --outputs 2,1 --period 1024
overhear phones $stereo played.wav; grown played.wav 700000; stop_overhearing
stop_servers; said 'is lost'; serve_pulse; api=alsa; plug_all; said 'is back'; end_show || exit 1
refused thru.yaml --input-device array --device phones --rate 44100
refused thru.yaml --input-device array --device phones --inputs 7,1
started=$SECONDS; earfield live --api alsa thru.yaml --set channels=6 --play in.wav --device plug:null --duration 2.5 &&
[ $((SECONDS - started)) -ge 1 ])sh");
  CHECK(tones_of(show, "played.wav") == std::vector{2, 5});
  CHECK(log == Has{"resampled from 16000 Hz"});
  CHECK(log == Has{"runs at 48000 Hz, not 44100"});
  CHECK(log == Has{"needs input 7"});
  CHECK(log.find("ALSA lib") == std::string::npos);
  CHECK(show.scratch.read("leaked").empty());
}

}  // namespace
}  // namespace earfield::test::desktop_test
