#include <thread>

#include <doctest/doctest.h>

#include "engine/dsp/convolve.h"
#include "engine/io/array_file.h"
#include "engine/io/sound_file.h"
#include "nodes/ica/spectrogram.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::separate_test {
namespace {

constexpr int kRate = 16000;
/// The count and the places are the first pass's.
constexpr const char* kUnrefined = "refined.iterations=0";

Names three_directions() { return {"direction: 20", "direction: 140", "direction: -100"}; }

Plan learnt(const Graph& graph, const RowBuffer& sound, double rate = kRate) {
  return compile(graph, {.rate = rate,
                         .channels = sound.count(),
                         .recording = {.open = [&] { return source_from(sound.rows()); }}});
}

TEST_CASE("every method gives each talker as the first microphone hears it, strongest first") {
  const Simulation truth = simulate(talkers("circle-6", three_directions()));
  for (const std::string method : {"ilrma", "auxiva", "fdica"}) {
    CAPTURE(method);
    const Names settings{"sources=3", "window=64ms", "method=" + method,
                         method == "fdica" ? "array=circle-6" : "array="};
    const RowBuffer apart = run(stock_graph("separate", settings), truth.microphones, kRate);
    for (int s = 0; s < 3; ++s)
      CHECK(error(apart.row(s), truth.images[s].row(0)) < (method == "fdica" ? -6 : -12));
  }
}

TEST_CASE("the sources are counted, and with an array their directions are found") {
  for (const int count : {1, 2, 3}) {
    Names places = three_directions();
    places.resize(count);
    const RowBuffer mics = simulate(talkers("circle-6", places)).microphones;
    const Stream out = learnt(stock_graph("separate", {"array=circle-6", "window=64ms",
                                                       "apart.iterations=30", kUnrefined}),
                              mics)
                           .outputs[0]
                           ->stream();
    REQUIRE(out.size() == count);
    for (int s = 0; s < count; ++s)
      CHECK(degrees_between(out.channels[s].place.vector, direction(20 + 120 * s)) < 6);
  }
}

TEST_CASE(
    "a close pair counts two talkers and puts both in front; a dead first microphone is passed "
    "over") {
  const RowBuffer pair = simulate(stock_scene("phone-pair", {"rate=16000"})).microphones;
  const Plan plan =
      learnt(stock_graph("separate", {"array=pair", "window=64ms", kUnrefined}), pair);
  REQUIRE(plan.outputs[0]->stream().size() == 2);
  for (const Channel& source : plan.outputs[0]->stream().channels)
    CHECK(source.place.vector.x >= 0);

  const RowBuffer apart = run(stock_graph("separate", {"sources=2", "window=64ms"}),
                              stack({RowBuffer(1, pair.width()), pair}), kRate);
  CHECK(level(apart.row(1)) > -40);
}

TEST_CASE("hrtf can follow directly, and puts a talker on the side where it stood") {
  const RowBuffer mics = simulate(talkers("circle-6", {"direction: 90"})).microphones;
  const RowBuffer ears = run(through("apart: {graph: separate, in: in, array: circle-6, sources: "
                                     "1, window: 64ms}, last: {type: hrtf, in: apart}"),
                             mics, kRate);
  CHECK(level(ears.row(0)) > level(ears.row(1)) + 3);
}

TEST_CASE("the paper's chain finds the talkers on a stage, with more clusters than sources") {
  const Names places{"position: [2, 2.5, 1.4]", "position: [4, 2.8, 1.4]"};
  const RowBuffer mics = simulate(talkers("stage-48", places, {"duration=3s"})).microphones;
  const Stream out =
      learnt(stock_graph("slp-encode", {"method=paper", "sources=2", "clusters=4", "window=32ms"}),
             mics)
          .outputs[0]
          ->stream();
  REQUIRE(out.size() == 4);
  for (const Vec3 truth : {Vec3{2, 2.5, 1.4}, Vec3{4, 2.8, 1.4}}) {
    const auto distance = [&](const Channel& found) { return norm(found.place.vector - truth); };
    CHECK(distance(std::ranges::min(out.channels, {}, distance)) < 0.3);
  }
}

TEST_CASE("online, each talker keeps its channel, and one who moves is found again") {
  const Names places{"direction: 20", "path: [[0, 140, 0], [7, 140, 0], [7.2, 260, 0]]"};
  const Simulation truth = simulate(talkers("circle-6", places, {"duration=14s"}));
  const RowBuffer apart =
      run(stock_graph("separate", {"sources=2", "window=64ms", "learning=online", "apart.memory=3s",
                                   "apart.update=0.5s"}),
          truth.microphones, kRate);
  const auto error_in = [&](int channel, int source, double from, double to) {
    const auto part = [&](Samples all) {
      return all.subspan(std::lround(from * kRate), std::lround((to - from) * kRate));
    };
    return error(part(apart.row(channel)), part(truth.images[source].row(0)));
  };
  const int moving = error_in(0, 1, 3, 7) < error_in(1, 1, 3, 7) ? 0 : 1;
  CHECK(error_in(moving, 1, 3, 7) < -8);
  CHECK(error_in(moving, 1, 7.2, 7.7) > -4);
  CHECK(error_in(moving, 1, 11, 14) < -8);
  CHECK(error_in(1 - moving, 0, 11, 14) < -5);
}

TEST_CASE("online on a stage, talkers who start late and move are found") {
  const Scene scene =
      talkers("stage-48",
              {"position: [2, 2.5, 1.4], start: 2s",
               "path: [[0, 3, 1.5, 1.6], [3, 3, 1.5, 1.6], [3.5, 4, 2.8, 1.6]], start: 1s"},
              {"duration=9s"});
  const RowBuffer apart =
      run(stock_graph("slp-encode",
                      {"sources=2", "window=64ms", "apart.learning=online", "apart.memory=3s"}),
          simulate(scene).microphones, kRate);
  const auto late_error = [&](int channel, int source) {
    return error(apart.row(channel).subspan(7 * kRate), scene.dry.row(source).subspan(7 * kRate));
  };
  for (int s = 0; s < 2; ++s) CHECK(std::min(late_error(0, s), late_error(1, s)) < -6);
}

TEST_CASE("online, a muted first microphone is passed over, and does not blast when it returns") {
  RowBuffer mics = simulate(talkers("circle-6", {"direction: 20", "direction: 140"})).microphones;
  std::ranges::transform(noise(1, 5 * kRate).row(0), mics[0], [](float x) { return 1e-4F * x; });
  const RowBuffer apart =
      run(stock_graph("separate", {"sources=4", "window=64ms", "learning=online"}), mics, kRate);
  double loudest = -300;
  for (int c = 0; c < apart.count(); ++c)
    loudest = std::max(loudest, level(apart.row(c).subspan(3 * kRate, 2 * kRate)));
  CHECK(loudest > level(mics.row(1)) - 10);
  CHECK(peak_of(apart.rows()) < 2 * peak_of(mics.rows()));
}

TEST_CASE("live, it learns on another thread and says where the talker is") {
  const RowBuffer mics = simulate(talkers("circle-6", {"direction: 120"})).microphones;
  const Plan plan = compile(
      stock_graph("separate", {"array=circle-6", "sources=1", "window=32ms", "apart.update=0.5s"}),
      {.rate = kRate, .realtime = true});
  const Channel& source = plan.outputs[0]->stream().channels[0];
  SoundSource sound = source_from(mics.rows());
  double off = 180;
  for (int tick = 0; tick < 200000 && off > 6; ++tick) {
    if (sound(plan.input->at(tick)) == 0) sound = source_from(mics.rows());
    plan.run(tick, {}, Workers::none());
    off = degrees_between(source.place_at(tick, plan.latency()).vector, direction(120));
    std::this_thread::sleep_for(std::chrono::microseconds(50));
  }
  CHECK(off <= 6);
}

TEST_CASE("a seed repeats exactly on any number of threads, and another seed differs") {
  const RowBuffer mics =
      simulate(talkers("circle-6", three_directions(), {"duration=2s"})).microphones;
  const auto with = [&](const std::string& seed, int threads) {
    const Graph graph = stock_graph(
        "separate", {"sources=3", "window=64ms", "apart.iterations=12", "apart.seed=" + seed});
    return render_in_memory(graph, mics.rows(), kRate, {.threads = threads})[0];
  };
  CHECK((with("1", 1) == with("1", 3)));
  CHECK((with("1", 1) != with("2", 1)));
}

TEST_CASE("silence, dead and duplicated channels, huge levels and short files give finite sound") {
  const RowBuffer live = noise(1, 8000);
  const RowBuffer dead(1, 8000);
  const Scratch scratch;
  const std::string array = "array=" + scratch.write("a.csv", "x,y,z\n0,0,0\n1,0,0\n0,1,0\n");
  for (const RowBuffer& input :
       {RowBuffer(3, 8000), stack({live, live, live}), stack({dead, live, noise(1, 8000, 2)}),
        noise(3, 40), sum(noise(3, 8000), noise(3, 8000, 2), 1e10)}) {
    for (const std::string setting :
         {"method=ilrma", "method=auxiva", "method=paper", "learning=online", array.c_str()}) {
      CAPTURE(setting);
      const RowBuffer apart =
          run(stock_graph("separate", {"sources=3", "window=16ms", "apart.iterations=10",
                                       "apart.update=0.2s", "mics.drop_dead=false", setting}),
              input, kRate);
      CHECK(all_finite(apart));
      CHECK(peak_of(apart.rows()) <= 30 * peak_of(input.rows()));
    }
  }
  CHECK(refusal([] { run(stock_graph("separate", {"sources=3"}), noise(2, 999)); }) ==
        Has{"3 sources cannot be separated with 2 microphones"});
}

TEST_CASE("a long file is sampled evenly in bounded memory") {
  FrameSampler sampler(1, 9, 100);
  RowBuffer frame(2, padded(9));
  for (int t = 1; t <= 1000; ++t) {
    frame[0][3] = static_cast<float>(t);
    sampler.add(frame.rows());
  }
  CHECK(sampler.frames().capacity() == 100);
  REQUIRE(sampler.frames().frames() == 63);
  for (int t = 0; t < 63; ++t)
    CHECK(sampler.frames().at(0, t, 3).real() == static_cast<float>(1 + 16 * t));
}

TEST_CASE("three real loudspeakers round a ReSpeaker are found") {
  const auto folder = test_data("respeaker");
  if (!folder) return;
  const Sound sound = read_sound(*folder / "az180-225-270-50cm.wav");
  const Graph graph = stock_graph(
      "separate", {"sources=3", "window=128ms", "array=" + (*folder / "array.csv").string()});
  const Stream out = learnt(graph, sound.samples, sound.rate).outputs[0]->stream();
  for (const double truth : {180, 225, 270}) {
    const auto off = [&](const Channel& found) {
      return std::abs(std::remainder(azimuth_degrees(found.place.vector) - truth, 360));
    };
    CHECK(off(std::ranges::min(out.channels, {}, off)) < 15);
  }
}

TEST_CASE("online, no output is much louder than its microphone when a second talker joins") {
  const RowBuffer mics =
      simulate(stock_scene("two-talkers", {"rate=16000", "duration=7s"})).microphones;
  const RowBuffer apart =
      run(stock_graph("separate", {"sources=2", "learning=online"}), mics, kRate);
  CHECK(2 * decibels(peak_of(apart.rows()) / peak_of(mics.rows().slice(0, 1))) < 3);
  for (int start = 0; start < mics.width(); start += kRate / 2) {
    for (int out = 0; out < 2; ++out)
      CHECK(level(apart.row(out).subspan(start, kRate / 2)) <
            level(mics.row(0).subspan(start, kRate / 2)) + 3);
  }
}

TEST_CASE("talkers in Ambisonics are found by their harmonics") {
  for (const std::string array : {"ambix", "fuma"}) {
    const Simulation truth = simulate(talkers(array, {"direction: 60", "direction: [-120, 30]"}));
    const Plan plan =
        learnt(stock_graph("separate", {"sources=2", "window=64ms", "array=" + array, kUnrefined}),
               truth.microphones);
    const std::vector<Channel>& found = plan.outputs[0]->stream().channels;
    CHECK(degrees_between(found[0].place.vector, direction(60)) < 3);
    CHECK(degrees_between(found[1].place.vector, direction(-120, 30)) < 3);
  }
}

TEST_CASE("an edit to an online separation is not heard until it too separates") {
  const Simulation truth =
      simulate(talkers("circle-6", {"direction: 20", "direction: 140"}, {"duration=10s"}));
  const auto with = [](const std::string& edit) {
    return YamlSource{.name = "separate",
                      .settings = {"sources=2", "window=64ms", "apart.update=0.5s", edit}};
  };
  Processor processor(catalogue(), with("apart.memory=3s"), {.rate = kRate, .channels = 6});
  const RowBuffer apart = play(processor, truth.microphones, 400, [&](int frame) {
    if (frame == 5 * kRate) processor.swap(with("apart.memory=4s"));
  });
  CHECK(processor.settle());
  for (int second = 5; second < 9; ++second) {
    const Samples wanted = truth.images[0].row(0).subspan(second * kRate, kRate);
    const auto error_of = [&](int c) {
      return error(apart.row(c).subspan(second * kRate + processor.latency(), kRate), wanted);
    };
    // An unlearnt output is half the mixture, whose error is about -4 dB.
    CHECK_MESSAGE(std::min(error_of(0), error_of(1)) < -8, second);
  }
}

TEST_CASE("silence does not hold an edit back for ever") {
  Processor processor(catalogue(), {.name = "separate", .settings = {"window=64ms"}},
                      {.rate = kRate, .channels = 2});
  processor.swap({.name = "separate", .settings = {"window=32ms"}});
  play(processor, RowBuffer(2, 12 * kRate), 400);
  CHECK(processor.settle());
}

TEST_CASE(
    "in a room, where one source fills several components, sources are counted by their delays") {
  for (const int count : {1, 3}) {
    Names places = three_directions();
    places.resize(count);
    for (std::string& place : places) place += ", distance: 1.5m";
    const RowBuffer mics = simulate(talkers("circle-6", places,
                                            {"snr=30dB", "position=[2.8, 2.3, 1.2]",
                                             "room={size: [6, 5, 3], reflection: 0.7, order: 4}"}))
                               .microphones;
    CHECK(learnt(stock_graph("separate", {"window=32ms", "apart.iterations=0", kUnrefined}), mics)
              .outputs[0]
              ->stream()
              .size() == count);
  }
  const auto meeting = test_data("respeaker/az180-225-270-50cm.wav");
  if (!meeting) return;
  CHECK(learnt(stock_graph("separate", {"apart.iterations=0", "refined.iterations=0"}),
               read_sound(*meeting).samples)
            .outputs[0]
            ->stream()
            .size() == 3);
}

TEST_CASE("a second pass takes out crosstalk and keeps the sum; live it adds no delay") {
  const RowBuffer dry = talkers("pair", {"direction: 0", "direction: 0"}).dry;
  const RowBuffer first = first_frames(dry.rows().slice(0, 1), dry.width());
  const RowBuffer second = first_frames(dry.rows().slice(1, 1), dry.width());
  // A fifth of each is in the other's channel: -10 dB of error.
  const RowBuffer moved = sum(second, first, -1);
  const Graph graph = through("last: {type: refine-separation, in: in, window: 32ms}");
  const RowBuffer refined =
      run(graph, stack({sum(first, moved, 0.2), sum(second, moved, -0.2)}), kRate);
  CHECK(error(refined.row(0), first.row(0)) < -18);
  const RowBuffer total = sum(first_frames(refined.rows().slice(0, 1), dry.width()),
                              first_frames(refined.rows().slice(1, 1), dry.width()));
  CHECK(error(total, sum(first, second)) < -60);
  CHECK(compile(graph, {.rate = kRate, .channels = 2, .realtime = true}).latency() == 0);
}

}  // namespace
}  // namespace earfield::test::separate_test
