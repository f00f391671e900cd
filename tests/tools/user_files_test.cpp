#include <doctest/doctest.h>

#include "engine/io/array_file.h"
#include "engine/io/motion_file.h"
#include "engine/io/sound_file.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::user_files_test {
namespace {

RowBuffer talker_from(double azimuth) {
  return simulate(scene_of(fmt::format("rate: 16000\nduration: 3s\nsnr: 40dB\nsources: {{a: "
                                       "{{direction: {}, level: -26dB, file: "
                                       "/usr/share/pocketsphinx/test/data/cards/005.wav}}}}",
                                       azimuth)))
      .microphones;
}

RowBuffer channels_of(const RowBuffer& sound, const std::vector<int>& order) {
  RowBuffer picked(static_cast<int>(order.size()), sound.width());
  for (int c = 0; c < picked.count(); ++c) {
    if (order[c] >= 0) std::ranges::copy(sound.row(order[c]), picked[c]);
  }
  return picked;
}

TEST_CASE("a file from each microphone is read as one, in the order that a person would count") {
  const Scratch scratch;
  const RowBuffer sound = noise(11, 3000);
  scratch.shell("mkdir 'take $1 é'");
  for (int c = 0; c < 11; ++c)
    scratch.write(fmt::format("take $1 é/mic{}.wav", c + 1), channels_of(sound, {c}), 8000);
  REQUIRE(scratch.shell("earfield render roundtrip -i 'take $1 é' -o './-o ü:{}.wav'").status == 0);
  CHECK(error(scratch.sound("-o ü:{}.wav"), sound) < -100);

  scratch.write("short.wav", noise(1, 1000), 8000);
  scratch.write("fast.wav", noise(1, 1000), 192000);
  CHECK(
      scratch.shell("earfield render roundtrip -i short.wav -i take*/mic2.wav -o two.wav").errors ==
      Has{"short.wav ends before the others"});
  CHECK(scratch.sound("two.wav").width() == 3000);
  CHECK(scratch.shell("earfield render roundtrip -i short.wav -i fast.wav -o x.wav").errors ==
        Has{"fast.wav is at 192000 Hz"});
}

TEST_CASE("a shell's list of files is put in counting order, and the order is printed") {
  const Scratch scratch;
  const RowBuffer sound = noise(11, 1000);
  scratch.shell("mkdir take");
  for (int c = 0; c < 11; ++c) {
    scratch.write(fmt::format("mic{}.wav", c + 1), channels_of(sound, {c}), 8000);
    scratch.write(c == 0 ? "take/a.wav" : fmt::format("take/a-{}.wav", c + 1),
                  channels_of(sound, {c}), 8000);
  }
  for (const std::string input : {"mic*.wav", "'mic*.wav'", "mic?.wav mic??.wav", "take", "take/*",
                                  "mic1.wav mic10.wav mic11.wav mic[2-9].wav"}) {
    CAPTURE(input);
    CHECK(scratch.shell("earfield render roundtrip -i " + input + " -o out.wav").errors ==
          Has{"2.wav, 3 "});
    CHECK(error(scratch.sound("out.wav"), sound) < -100);
  }
  // An order that was spelt out stands, and the graph may still come last.
  for (const std::string words :
       {"-i mic10.wav -i mic2.wav roundtrip", "roundtrip -i mic10.wav -i mic2.wav"}) {
    REQUIRE(scratch.shell("earfield render " + words + " -o out.wav").status == 0);
    CHECK(error(scratch.sound("out.wav"), channels_of(sound, {9, 1})) < -100);
  }
  REQUIRE(
      scratch.shell("earfield render roundtrip -i mic3.wav mic1.wav mic2.wav -o out.wav").status ==
      0);
  CHECK(error(scratch.sound("out.wav"), channels_of(sound, {2, 0, 1})) < -100);
  CHECK(scratch.shell("earfield inspect mic*.wav").out == Has{"11 channels"});
}

TEST_CASE("an input of silence gets a warning, and one with a single click does not") {
  const Scratch scratch;
  scratch.write("mute.wav", RowBuffer(1, 9000), 8000);
  scratch.write("click.wav", sum(RowBuffer(1, 9000), click(9000, 8999), 0.01), 8000);
  CHECK(scratch.shell("earfield render binaural -i mute.wav -o out.wav").errors ==
        Has{"mute.wav is all silence"});
  CHECK(scratch.shell("earfield render binaural -i click.wav -o out.wav").errors.empty());
}

TEST_CASE(
    "a USB array takes its microphones from the device's channels, and the default says that it is "
    "one") {
  const Scratch scratch;
  struct Device {
    std::string array;
    std::vector<int> channels;
  };
  for (const Device& device : {Device{"respeaker-usb-4", {4, 0, 1, 2, 3, 5}},
                               Device{"respeaker-6", {0, 1, 2, 3, 4, 5, 6, 7}},
                               Device{"uma-8", {0, 1, 2, 3, 4, 5, 6, 7}}}) {
    CAPTURE(device.array);
    const Graph graph = stock_graph("regions", {"array=" + device.array, "calibrate=false"});
    const int count = compile(graph, {}).input->stream().size();
    const RowBuffer all = noise(8, 3000);
    const RowBuffer microphones = first_frames(all.rows().slice(0, count), all.width());
    CHECK(run(graph, channels_of(all, device.channels)) == run(graph, microphones));
  }
  scratch.write("six.wav", noise(6, 9000), 16000);
  const std::string out =
      scratch.shell("earfield inspect six.wav --array respeaker-usb-4 | sed 's/ *-[0-9]* dB//g'")
          .out;
  CHECK(out == Has{"1  not a microphone\n      2  ok"});
  CHECK(out == Has{"6  not a microphone"});
  CHECK(scratch.shell("earfield render regions -i six.wav -o out.wav").errors ==
        Has{"the default, 'circle-6'"});
}

TEST_CASE("mix tracks and unused inputs are told from microphones, and nothing else is guessed") {
  const Scratch scratch;
  const RowBuffer mics = talker_from(60);
  const RowBuffer left = sum(channels_of(mics, {0}), channels_of(mics, {1}), 0.5);
  const RowBuffer right = sum(channels_of(mics, {4}), channels_of(mics, {5}));
  const RowBuffer unused = sum(RowBuffer(1, mics.width()), noise(1, mics.width()), 1e-5);
  const Graph graph = stock_graph("regions", {"array=circle-6"});
  const RowBuffer clean = run(graph, mics, 16000);
  for (const RowBuffer& take :
       {stack({left, right, mics}), stack({mics, left}), stack({left, mics, unused, unused}),
        channels_of(mics, {0, 1, 2, -1, 3, 4, 5})})
    CHECK(run(graph, take, 16000) == clean);

  scratch.write("mixed.wav", stack({left, right, mics}), 16000);
  CHECK(scratch
            .shell("earfield render regions -i mixed.wav -o out.wav --set array=circle-6 --tap "
                   "beams=b.wav")
            .errors == Has{"taken to be 3, 4, 5, 6, 7 and 8"});
  CHECK(scratch.shell("earfield inspect mixed.wav --array circle-6").out == Has{"fits well"});
  scratch.write("spot.wav", stack({noise(1, mics.width()), mics}), 16000);
  CHECK(
      scratch.shell("earfield render regions -i spot.wav -o out.wav --set array=circle-6").errors ==
      Has{"mics.pick=[...]"});
  CHECK(scratch.shell("earfield inspect spot.wav --array circle-6").errors == Has{"--pick"});
  CHECK(scratch.shell("earfield inspect spot.wav --array circle-6 --pick 2,3,4,5,6,7").out ==
        Has{"fits well"});
}

TEST_CASE("the pose's flags line a log up, and a path that starts too late is named") {
  const Scratch scratch;
  scratch.write("in.wav", noise(1, 16000), 16000);
  scratch.write("clean.csv", "time,yaw\n0.25,0\n0.75,90\n");
  scratch.write("log.csv", "when;compass\n1700000000000;200\n1700000000500;110\n");
  const std::string render = "earfield render binaural -i in.wav ";
  REQUIRE(scratch.shell(render + "-o clean.wav --pose clean.csv").status == 0);
  CHECK(scratch.shell(render + "-o out.wav --pose log.csv").errors == Has{"--pose-columns"});
  CHECK(scratch
            .shell(render + "-o out.wav --pose log.csv --pose-columns time=when,yaw=-compass "
                            "--pose-recentre --pose-offset 250ms")
            .errors == "");
  CHECK(error(scratch.sound("out.wav"), scratch.sound("clean.wav")) < -80);
  CHECK(scratch.shell(render + "-o out.wav --pose clean.csv --pose-offset -1").errors ==
        Has{"before the sound starts"});
  CHECK(scratch.shell(render + "-o out.wav --set 'paths=[[[50,0],[51,90]]]'").errors ==
        Has{"starts at 50 s"});
}

TEST_CASE("sound goes through pipes as it does through files") {
  const Scratch scratch;
  scratch.write("in.wav", noise(6, 30000), 48000);
  REQUIRE(scratch.shell("earfield render regions -i in.wav -o direct.wav").status == 0);
  const auto piped = scratch.shell(
      "earfield render regions --set array=circle-6 -i - -o - < in.wav | earfield render roundtrip "
      "-i - -o piped.wav");
  CHECK(piped.errors.empty());
  CHECK(error(scratch.sound("piped.wav"), scratch.sound("direct.wav")) < -100);
  CHECK(scratch.shell("earfield render regions -i in.wav -o - --tap beams=tap.wav | head -c 10")
            .errors == Has{"Broken pipe"});
  CHECK(scratch.shell("earfield render regions -i in.wav -o - >> in.wav").errors ==
        Has{"is an input"});
  CHECK(scratch.files() == 3);
}

TEST_CASE("the main graphs run from 8 to 192 kHz, and recover from samples that are not finite") {
  for (const std::string name :
       {"array-binaural", "regions-binaural", "magls-binaural", "array-speakers"}) {
    for (const int rate : {8000, 22050, 192000}) {
      CAPTURE(name);
      CAPTURE(rate);
      RowBuffer sound = noise(6, rate / 2);
      const RowBuffer clean = run(stock_graph(name), sound, rate);
      sound[1][100] = NAN;
      sound[4][200] = INFINITY;
      const RowBuffer spoilt = run(stock_graph(name), sound, rate);
      CHECK(level(clean.row(0)) > -50);
      CHECK(all_finite(spoilt));
      CHECK(error(spoilt.row(0).last(rate / 10), clean.row(0).last(rate / 10)) < -30);
    }
  }
}

TEST_CASE("units may stand in a row under the header") {
  const Scratch scratch;
  const auto array = read_array(scratch.write("a.csv", "X;Y;Z;Group\n[mm];[cm];m;-\n10;2,5;1;a\n"),
                                ignore_warning);
  REQUIRE(array.size() == 1);
  CHECK(norm(array[0].position - Vec3{0.01, 0.025, 1}) < 1e-12);
}

TEST_CASE("Acoular's and ODAS's arrays import, with ODAS's map of channels") {
  const Scratch scratch;
  const auto cause = [&](const std::string& name, const std::string& text) {
    return refusal([&] { read_array(scratch.write(name, text), ignore_warning); });
  };
  CHECK(read_array(scratch.write("a.XML", "<MicArray><pos x=' 1' y='-2e-1' z='0'/></MicArray>"),
                   ignore_warning)[0]
            .position == Vec3{1, -0.2, 0});
  CHECK(cause("a.xml", "<a>\n<pos x='1'\n</a>") == Has{"a.xml:3"});
  CHECK(cause("a.xml", "<a><pos x='1' y='1,5' z='0'/></a>") == Has{"no usable 'y'"});
  CHECK(cause("a.cfg", "raw: {}") == Has{"'general.mics' is missing"});

  const std::string odas = scratch.write("b.cfg",
                                         "mapping: {map: (4, 2);}\ngeneral: {mics = ({mu = (0, "
                                         "+0.1, 0);}, {mu = (0.0, -0.1, 0.0);});};");
  const RowBuffer sound = noise(5, 2000);
  CHECK((run(through("last: {type: gain, in: in}", {"in.array=" + odas}), sound) ==
         channels_of(sound, {3, 1})));

  const auto folder = test_data("geometry");
  if (!folder) return;
  CHECK(read_array(*folder / "minidsp_uma-16.xml", ignore_warning).at(15).position ==
        Vec3{-0.021, -0.063, 0});
  CHECK(MicArray(read_array(*folder / "respeaker_6_mic_array.cfg", ignore_warning)).radius() ==
        Near{0.0463, 1e-4});
}

TEST_CASE("a quaternion log's axes can be named, left-handed ones too") {
  const Scratch scratch;
  // A quarter turn about y, which is up in both: to the left in OpenGL, and to the right in Unity.
  const std::string log =
      scratch.write("q.csv", "time,qw,qx,qy,qz,x,y,z\n0,0.70711,0,0.70711,0,1,2,3\n");
  const auto in_axes = [&](const std::string& axes) {
    return read_poses(log, ignore_warning, {LogAxes::parse(axes)}).at(0);
  };
  CHECK(in_axes("-z,-x,y").orientation.angles().yaw == Near{90, 0.01});
  CHECK(in_axes("z,-x,y").orientation.angles().yaw == Near{-90, 0.01});
  CHECK(in_axes("-z,-x,y").position == Vec3{-3, -1, 2});
  CHECK(refusal([&] { in_axes("x,x,y"); }) == Has{"does not name the axes"});

  const auto real = test_data("head/viewer-quaternion.txt");
  if (!real) return;
  scratch.write("in.wav", noise(1, 40000), 8000);
  CHECK(scratch
            .shell("earfield render binaural -i in.wav -o ears.wav --pose-axes=-z,-x,y --pose " +
                   real->string())
            .status == 0);
}

TEST_CASE("inspect finds dead, clipped and duplicated channels, and the talker") {
  const Scratch scratch;
  RowBuffer sound = channels_of(talker_from(75), {0, -1, 2, 3, 4, 3});
  for (float& sample : sound.row(2)) sample = std::clamp(sample, -0.1F, 0.1F);
  scratch.write("take.wav", sound, 16000);
  const std::string out =
      scratch.shell("earfield inspect take.wav --array circle-6 | sed 's/ *-[0-9]* dB//g'").out;
  CHECK(out == Has{"1  ok\n      2  DEAD\n      3  CLIPPED"});
  CHECK(out == Has{"4  ok\n      5  ok\n      6  DUPLICATE of channel 4"});
  CHECK(out == Has{"Heard from azimuth 7"});
  CHECK(out == Has{"fits well"});
}

TEST_CASE("the crest of a low tone is not clipping, and a flattened one is") {
  const Scratch scratch;
  for (const int rate : {48000, 192000}) {
    RowBuffer tones = stack({tone(20, rate, rate / 4), tone(100, rate, rate / 4),
                             tone(440, rate, rate / 4), tone(200, rate, rate / 4)});
    for (float& sample : tones.rows().slice(0, 3)) sample = std::round(3000 * sample) / 32768;
    for (float& sample : tones.row(3)) sample = std::clamp(sample, -0.9F, 0.9F);
    scratch.write("tones.wav", tones, rate);
    CHECK(scratch.shell("earfield inspect tones.wav | sed 's/ *-[0-9]* dB//g'").out ==
          Has{"1  ok\n      2  ok\n      3  ok\n      4  CLIPPED"});
  }
}

TEST_CASE("inspect says when channels are out of order, on a real recording too") {
  const Scratch scratch;
  scratch.write("take.wav", channels_of(talker_from(75), {0, 4, 2, 3, 1, 5}), 16000);
  CHECK(scratch.shell("earfield inspect take.wav --array circle-6").out == Has{"fits BADLY"});

  const auto folder = test_data("respeaker");
  if (!folder) return;
  const auto inspected = [&](const std::vector<int>& order) {
    scratch.write("real.wav", channels_of(read_sound(*folder / "az180-50cm.wav").samples, order),
                  16000);
    return scratch.shell("earfield inspect real.wav --array " + (*folder / "array.csv").string())
        .out;
  };
  CHECK(inspected({0, 1, 2, 3}) == Has{"fits well"});
  CHECK(inspected({1, 0, 2, 3}) == Has{"fits BADLY"});
}

TEST_CASE("inspect faults one microphone alone, and its saved gains mend the take") {
  const Scratch scratch;
  const RowBuffer clean = talker_from(75);
  RowBuffer sound = clean;
  for (float& sample : sound.row(2)) sample *= -0.7F;
  scratch.write("take.wav", sound, 16000);
  const std::string out = scratch
                              .shell(
                                  "earfield inspect take.wav --array circle-6 --save-gains g.csv | "
                                  "sed 's/ *-[0-9]* dB//g'")
                              .out;
  CHECK(out == Has{"2  ok\n      3  INVERTED: it has its polarity inverted\n      4  ok\n      5  "
                   "ok\n      6  ok"});
  CHECK(out == Has{"fits well"});
  CHECK(scratch
            .shell("earfield render array-binaural -i take.wav -o ears.wav --set array=circle-6 "
                   "--set gains=g.csv")
            .errors == "");
  CHECK(error(scratch.sound("ears.wav"), run(stock_graph("array-binaural"), clean, 16000)) < -25);
  CHECK(scratch.shell("earfield inspect take.wav --array circle-6 --save-gains take.wav").status ==
        2);
}

TEST_CASE("inspect does not pass a geometry of the wrong size, or the wrong Ambisonic format") {
  const Scratch scratch;
  scratch.write("take.wav", talker_from(75), 16000);
  const auto with_radius = [&](double radius) {
    scratch.write("a.csv", array_table(circle_of(6, radius)));
    return scratch.shell("earfield inspect take.wav --array a.csv").out;
  };
  CHECK(with_radius(0.4) == Has{"NOT CONFIRMED"});
  CHECK(with_radius(0.08) == Has{"A far smaller array would fit as well"});
  CHECK(with_radius(0.02) == Has{"fits far better at 2 times its size"});

  const RowBuffer voice = channels_of(talker_from(0), {0});
  scratch.write(
      "b.wav",
      run(stock_graph("sources-ambix", {"directions=[[-120, 0]]", "order=1"}), voice, 16000),
      16000);
  const std::string out = scratch.shell("earfield inspect b.wav --array ambix").out;
  CHECK(out.find("DEAD") == std::string::npos);
  const std::size_t heard = out.find("Heard from azimuth ");
  REQUIRE(heard != std::string::npos);
  CHECK(std::stod(out.substr(heard + 19)) == Near{-120, 4});
  CHECK(out == Has{"fits well"});
  CHECK(scratch.shell("earfield inspect b.wav --array fuma").out ==
        Has{"far better as array 'ambix'"});
}

TEST_CASE("with one dead microphone, rendering warns and still localises") {
  const Scratch scratch;
  const RowBuffer whole = talker_from(-100);
  scratch.write("take.wav", channels_of(whole, {0, 1, -1, 3, 4, 5}), 16000);
  CHECK(scratch.shell("earfield render array-binaural -i take.wav -o ears.wav").errors ==
        Has{"microphone 3 of take.wav is dead"});
  const RowBuffer ears = scratch.sound("ears.wav");
  const RowBuffer wanted = run(stock_graph("array-binaural"), whole, 16000);
  CHECK(lead_seconds(ears.row(0), ears.row(1), 16000) ==
        Near{lead_seconds(wanted.row(0), wanted.row(1), 16000), 20e-6});
  for (int ear = 0; ear < 2; ++ear) CHECK(level(ears.row(ear)) == Near{level(wanted.row(ear)), 1});
  CHECK(
      scratch.shell("earfield render array-binaural -i take.wav -o same.wav --set 'mics.drop=[3]'")
          .errors.find("dead") == std::string::npos);
  CHECK(scratch.read("same.wav") == scratch.read("ears.wav"));
}

}  // namespace
}  // namespace earfield::test::user_files_test
