#include <numeric>

#include "engine/dsp/convolve.h"
#include "engine/dsp/float_hygiene.h"
#include "engine/io/gains_file.h"
#include "engine/io/sound_file.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/realtime_watch.h"
#include "tests/support/signals.h"

namespace earfield::test::calibrate_test {
namespace {

constexpr int kRate = 16000;
constexpr int kLength = 4 * kRate;

Simulation meeting(const std::string& array = "circle-6") {
  return simulate(
      stock_scene("four-talkers", {"rate=16000", "duration=4s", "array=" + array,
                                   "room={size: [6, 5, 3], reflection: 0.5, order: 2}"}));
}

/// With one channel's samples replaced by `change(sample, index)`.
RowBuffer with_fault(RowBuffer sound, int channel,
                     const std::function<double(double, int)>& change) {
  for (int n = 0; n < sound.width(); ++n)
    sound[channel][n] = static_cast<float>(change(sound[channel][n], n));
  return sound;
}

struct Outcome {
  RowBuffer sound;
  std::string said;
};

Outcome offline(const Graph& graph, const RowBuffer& sound, double rate = kRate) {
  std::string said;
  const auto warn = [&](const std::string& message) { said += message + "\n"; };
  RowBuffer out = render_in_memory(graph, sound.rows(), rate, {.warn = warn})[0];
  return {std::move(out), said};
}

/// With no look ahead, and with a watch on the audio thread. It says the alarms that last.
Outcome live(const Graph& graph, const RowBuffer& sound) {
  const Plan plan = compile(graph, {.rate = kRate, .channels = sound.count(), .realtime = true});
  Outcome outcome{RowBuffer(plan.outputs[0]->stream().size(), sound.width())};
  const SoundSource source = source_from(sound.rows());
  const SoundSink sink = sink_into(outcome.sound.rows());
  const FlushDenormals flush;
  Offences offences;
  for (int tick = 0; tick < (sound.width() + plan.latency()) / plan.tick(); ++tick) {
    source(plan.input->at(tick));
    {
      const RealtimeWatch watch(offences);
      plan.run(tick, {}, Workers::none());
    }
    const int early = std::max(0, plan.latency() - tick * plan.tick());
    if (early < plan.tick()) sink(plan.outputs[0]->at(tick), early, plan.tick() - early);
  }
  CHECK(offences.allocations + offences.locks == 0);
  for (const Alarm& alarm : plan.alarms()) outcome.said += alarm.lasts ? alarm.label + ";" : "";
  return outcome;
}

Graph calibration(const std::string& array = "circle-6", Names settings = {}) {
  settings.push_back("in.array=" + array);
  return through("s: {type: stft, in: in}, c: {type: calibrate, in: s}, last: {type: istft, in: c}",
                 settings);
}

Samples last_second(const RowBuffer& sound, int channel) {
  return sound.row(channel).subspan(kLength - kRate, kRate - 1000);
}

RowBuffer with_gains(RowBuffer sound, const std::vector<double>& decibels) {
  for (int c = 0; c < sound.count(); ++c)
    sound = with_fault(
        sound, c, [&](double x, int) { return x * amplitude_of(decibels[c % decibels.size()]); });
  return sound;
}

/// The standard deviation of the channels' levels over those of `even`, in half a second.
double unevenness(const RowBuffer& sound, const RowBuffer& even, int start) {
  std::vector<double> gains(even.count());
  for (int c = 0; c < even.count(); ++c)
    gains[c] = level(sound.row(c).subspan(start, kRate / 2)) -
               level(even.row(c).subspan(start, kRate / 2));
  return std::sqrt(mean_square(gains) -
                   std::pow(std::reduce(gains.begin(), gains.end()) / even.count(), 2));
}

TEST_CASE("uneven gains are levelled to a third of a decibel, from a file's start and live") {
  for (const std::string array : {"circle-6", "respeaker-usb-4", "eigenmike-32"}) {
    CAPTURE(array);
    const RowBuffer even = offline(calibration(array), meeting(array).microphones).sound;
    const RowBuffer uneven = with_gains(even, {1.5, -2, -0.5, 0.5, 2, -1.5});
    const Outcome file = offline(calibration(array), uneven);
    const Outcome rig = live(calibration(array), uneven);
    CHECK(file.said + rig.said == "");
    CHECK(unevenness(file.sound, even, 0) < 0.33);
    CHECK(unevenness(rig.sound, even, kLength - kRate) < 0.33);
    CHECK(unevenness(offline(calibration(array, {"c.balance=false"}), uneven).sound, even, 0) >
          1.2);
  }
}

TEST_CASE("levels that come of the array's own directivity, or of a near source, are left alone") {
  for (const std::string array :
       {"circle-6", "tetrahedron", "icosahedron-20", "eigenmike-32", "ambix"}) {
    CAPTURE(array);
    const RowBuffer sound =
        simulate(scene_of("rate: 16000\nduration: 2s\nsnr: 60dB\narray: " + array +
                          "\nsources: {a: {signal: pink, direction: 70, distance: 1.5m}}"))
            .microphones;
    const Outcome outcome = offline(calibration(array), sound);
    CHECK(outcome.said == "");
    for (int c = 0; c < sound.count(); ++c)
      CHECK(level(outcome.sound.row(c)) == Near{level(sound.row(c)), 0.2});
  }
}

TEST_CASE("each kind of fault is named in that microphone alone, and the ears are mended") {
  const RowBuffer clean = meeting().microphones;
  const RowBuffer hiss = noise(1, kLength);
  const double size = std::sqrt(mean_square(clean.row(2)));
  const auto sine = [](double hertz, int n) { return std::sin(radians(360 * hertz * n / kRate)); };
  struct Case {
    std::string label;
    std::string words;
    std::function<double(double, int)> change;
  };
  const std::vector<Case> cases{
      {"LOW", "is 6 dB low;", [](double x, int) { return x / 2; }},
      {"HIGH", "is 14 dB high;", [](double x, int) { return 5 * x; }},
      {"INVERTED", "has its polarity inverted;", [](double x, int) { return -x; }},
      {"HISSING", "hisses", [&](double x, int n) { return x + 5 * size * hiss[0][n]; }},
      {"HUMMING", "hums", [&](double x, int n) { return x + 2 * size * sine(50, n); }},
      {"TIMECODE", "seems to carry timecode",
       [&](double, int n) {
         return std::copysign(0.3, sine(hiss[0][n / 16] > 0 ? 1000 : 2000, n) + 1e-9);
       }},
      {"STRAY", "does not hear", [&](double, int n) { return clean[2][(n + kRate) % kLength]; }},
      {"DEAD", "is dead from 2.", [](double x, int n) { return n < 2.2 * kRate ? x : 0; }},
      {"INVERTED", "has its polarity inverted from 2.",
       [](double x, int n) { return n < 2.2 * kRate ? x : -x; }},
      {"LOW", "is 9 dB low from 2.",
       [](double x, int n) { return n < 2.2 * kRate ? x : x * amplitude_of(-9); }}};
  const Graph graph = stock_graph("array-binaural", {"array=circle-6"});
  const RowBuffer wanted = run(graph, clean, kRate);
  for (const Case& fault : cases) {
    CAPTURE(fault.words);
    const RowBuffer sound = with_fault(clean, 2, fault.change);
    const Outcome file = offline(graph, sound);
    const Outcome rig = live(graph, sound);
    CHECK(file.said == Has{"microphone 3 " + fault.words});
    CHECK(std::ranges::count(file.said, '\n') == 1);
    CHECK(rig.said == fault.label + " MIC 3;");
    for (const RowBuffer* ears : {&file.sound, &rig.sound})
      CHECK(error(last_second(*ears, 0), last_second(wanted, 0)) < -15);
  }
}

TEST_CASE("a microphone that fails and returns makes no click, in any array graph") {
  const RowBuffer clean =
      simulate(scene_of("rate: 16000\nduration: 4s\nsnr: 70dB\n"
                        "sources: {a: {signal: tone, frequency: 700, direction: 40}}"))
          .microphones;
  for (const int end : {16000, 16045, 16090, 16135}) {
    const RowBuffer sound =
        with_fault(clean, 1, [=](double x, int n) { return n < end || n > end + kRate ? x : 0; });
    for (const std::string name : {"array-binaural", "magls-binaural", "regions-binaural"}) {
      CAPTURE(name);
      const Outcome rig = live(stock_graph(name), sound);
      CHECK(rig.said == "");
      CHECK(splatter(rig.sound.row(0).subspan(8000, 48000), 700, kRate) < -40);
    }
  }
}

TEST_CASE("a converter's offset is taken out, and raises no alarm") {
  const RowBuffer clean = meeting().microphones;
  const Outcome outcome = offline(stock_graph("array-binaural", {"array=circle-6"}),
                                  with_fault(clean, 4, [](double x, int) { return x + 0.1; }));
  CHECK(outcome.said == "");
  CHECK(error(middle(outcome.sound.row(0)),
              middle(run(stock_graph("array-binaural"), clean, kRate).row(0))) < -40);
}

TEST_CASE("stored gains are applied as they stand, by the array's own numbers") {
  const Scratch scratch;
  const std::vector<float> gains{1, 2, -0.5F, 1, 1, 4};
  const std::string file = scratch.write("gains.csv", gains_table(gains));
  const RowBuffer sound = noise(6, 4000);
  const RowBuffer out = run(
      calibration("circle-6", {"c.gains=" + file, "c.mend=false", "in.drop=[2]"}), sound, kRate);
  for (const auto& [channel, microphone] : {std::pair{1, 2}, {4, 5}})
    CHECK(error(out.row(channel), sum(sound, sound, gains[microphone] - 1).row(microphone)) < -70);
  CHECK(refusal([&] { run(calibration("uma-8", {"c.gains=" + file}), noise(7, 100)); }) ==
        Has{"gains for 6 microphones, and the last here is number 7"});
  CHECK(offline(calibration("pair", {"c.gains=" + file}), noise(2, 100)).said ==
        Has{"the last here is number 2"});
  const auto cause = [&](const std::string& text) {
    return refusal([&] { read_gains(scratch.write("bad.csv", text), ignore_warning); });
  };
  CHECK(cause("microphone,gain\n1,0\n3,0\n") == Has{"no row for microphone 2"});
  CHECK(cause("microphone,gain\n1,0\n1,0\n") == Has{"has a row already"});
  CHECK(cause("gain,polarity\n0,2\n") == Has{"'polarity' is 1, or -1"});
}

TEST_CASE("healthy real recordings and rooms raise no alarm") {
  const auto data = test_data("respeaker");
  if (!data) return;
  for (const auto& entry : std::filesystem::directory_iterator(*data)) {
    if (entry.path().extension() != ".wav") continue;
    CHECK(offline(calibration("respeaker-usb-4"), read_sound(entry.path()).samples).said == "");
  }
  for (const char* name :
       {"room-7mic/response.wav", "office-rir/source-1.wav", "sphere-ir/az345.wav"}) {
    const std::filesystem::path file = data->parent_path() / name;
    const Scene scene = stock_scene("four-talkers", {"rate=16000", "duration=3s"});
    const RowBuffer sound = convolve(scene.dry.row(0), read_responses(file, kRate).rows());
    CHECK_MESSAGE(offline(calibration(file.parent_path() / "array.csv"), sound).said == "", name);
  }
}

/// The microphones that it speaks of, as in "25".
std::string named_in(const std::string& said) {
  std::string numbers;
  for (std::size_t at = said.find("microphone "); at != std::string::npos;
       at = said.find("microphone ", at + 1))
    numbers += said[at + 11];
  return numbers;
}

TEST_CASE("several faults at once never cost the sound microphones, or the sound") {
  const RowBuffer hiss = noise(6, kLength);
  const auto check = [&](const std::string& array, const std::vector<int>& faulty,
                         const std::function<double(double, int, int)>& change,
                         const std::string& named) {
    CAPTURE(array);
    CAPTURE(named);
    // One talker, whose pauses leave the faulty microphones far the loudest.
    const RowBuffer clean =
        simulate(stock_scene("two-talkers", {"rate=16000", "duration=4s", "array=" + array}))
            .microphones;
    RowBuffer sound = clean;
    for (const int m : faulty)
      sound = with_fault(sound, m, [&](double x, int n) { return change(x, m, n); });
    const Outcome outcome = offline(calibration(array), sound);
    CHECK(named_in(outcome.said) == named);
    CHECK(error(outcome.sound.row(0).subspan(kRate),
                run(calibration(array), clean, kRate).row(0).subspan(kRate)) < -25);
  };
  const auto hissing = [&](double x, int m, int n) { return x + 0.3 * hiss[m][n]; };
  const auto inverted = [](double x, int, int) { return -x; };
  check("circle-6", {1, 4}, hissing, "25");
  check(
      "circle-6", {1, 2},
      [](double x, int, int n) { return x + 0.1 * std::sin(radians(360 * 60.0 * n / kRate)); },
      "23");
  check("circle-6", {1, 2, 5}, inverted, "236");
  check("respeaker-usb-4", {1, 2}, inverted, "23");
  // Two against two, there is no telling which are right.
  check("respeaker-usb-4", {1, 2}, hissing, "");
  check(
      "circle-6", {3}, [](double x, int, int) { return x * amplitude_of(-25); }, "4");
}

TEST_CASE("a talker close to one of a wide array's microphones is no fault") {
  const Scratch scratch;
  const std::string array = scratch.write("line.csv", "x,y\n-0.6,0\n-0.3,0\n0,0\n0.3,0\n0.6,0\n");
  const RowBuffer sound =
      simulate(scene_of("rate: 16000\nduration: 2s\nsnr: 60dB\narray: " + array +
                        "\nsources: {a: {signal: pink, position: [0, 0.06, 0]}}"))
          .microphones;
  const Outcome outcome = offline(calibration(array), sound);
  CHECK(outcome.said == "");
  CHECK(error(outcome.sound, sound) < -30);
}

TEST_CASE("a note at the frame rate is not taken for an offset") {
  const RowBuffer sound = plane_tone(circle_of(6, 0.04), kLeft, 93.75, 48000, 96000);
  CHECK(error(middle(run(calibration(), sound).row(0)), middle(sound.row(0))) < -60);
}

TEST_CASE("stored gains that do not fit the take are reported") {
  const Scratch scratch;
  const std::string file =
      scratch.write("gains.csv", gains_table(std::vector<float>{1, 3, 1, 1, 1, 1}));
  CHECK(offline(calibration("circle-6", {"c.gains=" + file}), meeting().microphones).said ==
        "microphone 2 is too high; it stays so, since the gains are fixed\n");
}

}  // namespace
}  // namespace earfield::test::calibrate_test
