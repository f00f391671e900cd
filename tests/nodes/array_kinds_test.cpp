#include "engine/dsp/fractional_delay.h"
#include "engine/io/array_file.h"
#include "engine/io/motion_file.h"
#include "engine/io/sofa_writer.h"
#include "engine/space/ambisonics.h"
#include "engine/space/directions.h"
#include "engine/space/spherical_harmonics.h"
#include "hrtf/sofa.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"
#include "tools/lab/metrics/cues.h"

namespace earfield::test::array_kinds_test {
namespace {

constexpr int kRate = 16000;

RowBuffer panned(const RowBuffer& source, const std::string& direction, int order) {
  return run(stock_graph("sources-ambix",
                         {"directions=[" + direction + "]", "order=" + std::to_string(order)}),
             source, kRate);
}

double level_difference_error(const RowBuffer& ears, const RowBuffer& truth) {
  return cue_errors(ears.rows(), truth.rows(), kRate).level_difference_decibels;
}

TEST_CASE("the harmonics of each order sum to 1 in power, up to the seventh") {
  for (const Vec3 towards : sphere_directions(30)) {
    const Harmonics values = spherical_harmonics(7, towards);
    for (int n = 0; n <= 7; ++n)
      CHECK(mean_square(std::span(values).subspan(n * n, 2 * n + 1)) * (2 * n + 1) ==
            Near{1, 1e-12});
  }
}

TEST_CASE("FuMa's channels peak at 1, but W at the root of a half, and X is to the front") {
  const MicArray array(AmbisonicFormat::named("fuma")->microphones(16));
  const auto response = [&](int channel, Vec3 towards) {
    std::complex<double> value;
    array.manifold(channel, towards, {1000}, {&value, 1});
    return value.real();
  };
  for (int c = 0; c < 16; ++c) {
    double peak = 0;
    for (const Vec3 towards : sphere_directions(3000))
      peak = std::max(peak, std::abs(response(c, towards)));
    CHECK(peak == Near{c == 0 ? std::sqrt(0.5) : 1, 0.01});
  }
  // X, Y, Z, R, U, V, P and Q.
  for (const auto& [channel, towards] : {std::pair{1, kFront},
                                         {2, kLeft},
                                         {3, kUp},
                                         {4, kUp},
                                         {7, kFront},
                                         {8, direction(45)},
                                         {14, kFront},
                                         {15, direction(30)}})
    CHECK(response(channel, towards) == Near{1, 1e-9});
}

TEST_CASE("a placed source is panned by its harmonics, and moves without a click") {
  const RowBuffer source = noise(1, 2000);
  const RowBuffer ambix = panned(source, "[90, 30]", 1);
  const std::array gains{1.0, std::sqrt(0.75), 0.5};
  for (int c = 0; c < 3; ++c)
    CHECK(error(ambix.row(c), sum(source, source, gains[c] - 1).row(0)) < -100);
  CHECK(level(ambix.row(3)) < -150);
  const RowBuffer near = run(stock_graph("sources-ambix", {"positions=[[2, 0, 0]]"}), source);
  CHECK(error(near.row(3), sum(source, source, -0.5).row(0)) < -100);
  const RowBuffer jump =
      run(stock_graph("sources-ambix", {"paths=[[[0, 0], [0.5, 0], [0.501, 180]]]"}),
          tone(1000, 48000, 48000));
  CHECK(splatter(middle(jump.row(3)), 1000, 48000) < -55);
  CHECK(jump[3][47988] == Near{-jump[0][47988], 1e-4});
}

TEST_CASE("AmbiX of any order is heard where it was placed, with its silent channels kept") {
  const RowBuffer source = noise(1, kRate);
  const RowBuffer truth = run(stock_graph("binaural", {"directions=[[-50, 0]]"}), source, kRate);
  for (const int order : {1, 2, 7}) {
    std::string said;
    const RowBuffer ears = render_in_memory(
        stock_graph("array-binaural", {"array=ambix"}), panned(source, "[-20, 0]", order).rows(),
        kRate,
        {.poses = still({30, 0, 0}), .warn = [&](const std::string& text) { said += text; }})[0];
    CHECK(said == "");
    CHECK(level_difference_error(ears, truth) < 1);
  }
  CHECK(refusal([] { run(stock_graph("array-binaural", {"array=ambix"}), noise(6, 100)); }) ==
        Has{"Ambisonics of 4, 9, 16, 25, 36, 49 or 64 channels"});
}

TEST_CASE("every array graph takes Ambisonics") {
  for (const std::string array : {"ambix", "fuma"}) {
    CAPTURE(array);
    const RowBuffer sound =
        simulate(scene_of("rate: 16000\nduration: 1s\nsnr: 60dB\narray: " + array +
                          "\nsources: {a: {signal: white, direction: 120}}"))
            .microphones;
    const auto through_graph = [&](const std::string& name) {
      return run(stock_graph(name, {"array=" + array}), sound, kRate);
    };
    for (const std::string name : {"array-binaural", "magls-binaural", "regions-binaural"}) {
      const RowBuffer ears = through_graph(name);
      CHECK_MESSAGE(level(ears.row(0)) > level(ears.row(1)) + 3, name);
    }
    const RowBuffer regions = through_graph("regions");
    for (const int other : {0, 1, 3, 4, 5})
      CHECK(level(regions.row(2)) > level(regions.row(other)) + 3);
    // First order in, third order out.
    const RowBuffer ambix = through_graph("array-ambix");
    CHECK(level(ambix.row(15)) - level(ambix.row(0)) == Near{decibels(5.0 / 8), 2});
    CHECK(refusal([&] { through_graph("shotgun-regions"); }) == Has{"as the graph 'regions' does"});
  }
}

SofaResponses measured_in_free_air(const MicArray& array, bool in_delay_field) {
  SofaResponses set{44100, sphere_directions(400), {400 * array.size(), 128}};
  for (int row = 0; row < set.responses.count(); ++row) {
    const double delay =
        20 - set.rate * array.lead(row % array.size(), set.directions[row / array.size()]);
    add_impulse({40 + (in_delay_field ? 0 : delay)}, set.responses.row(row));
    set.delays.push_back(in_delay_field ? delay : 0);
  }
  return set;
}

TEST_CASE("an array in a SOFA file has the positions and the manifold that were measured") {
  const Scratch scratch;
  const MicArray real(
      {{{0.05, 0, 0.02}}, {{-0.02, 0.06, 0}}, {{0, -0.04, -0.03}}, {{-0.03, -0.02, 0.01}}});
  for (const bool in_delay_field : {false, true}) {
    const std::string file = scratch.write(
        "a.sofa",
        SofaContents::of(measured_in_free_air(real, in_delay_field), "GeneralFIR").image());
    // A study writes its arrays as tables.
    const MicArray read(read_array(
        scratch.write("a.csv", array_table(read_array(file, ignore_warning))), ignore_warning));
    CHECK_FALSE(read.flat());
    for (int m = 0; m < 4; ++m) {
      CHECK(norm(read[m].position - read.centre() - real[m].position) < 0.001);
      std::array<std::complex<double>, 2> values;
      read.manifold(m, direction(33, 21), {6000}, {&values[0], 1});
      real.manifold(m, direction(33, 21), {6000}, {&values[1], 1});
      CHECK(std::abs(values[0] - values[1]) < 0.1);
    }
  }
  scratch.write("tf.sofa",
                SofaContents::of(measured_in_free_air(real, false), "GeneralTF", "TF").image());
  CHECK(refusal([&] { read_array(scratch / "tf.sofa", ignore_warning); }) ==
        Has{"as an array: its data type is 'TF'"});
}

TEST_CASE("a dummy head's own measurements, as an array of two, give a source its side") {
  const RowBuffer source = noise(1, kRate);
  const std::string head = default_sofa().string();
  const RowBuffer recorded = run(stock_graph("binaural", {"directions=[[70, 0]]"}), source, kRate);
  const RowBuffer ears = run(stock_graph("array-binaural", {"array=" + head}), recorded, kRate);
  CHECK(level_difference_error(ears, recorded) < 1.5);
  CHECK(lead_seconds(ears.row(0), ears.row(1), kRate) ==
        Near{lead_seconds(recorded.row(0), recorded.row(1), kRate), 40e-6});
}

TEST_CASE("the pose is relative to a worn array") {
  const Scratch scratch;
  const RowBuffer sound =
      simulate(
          scene_of("rate: 16000\nduration: 0.5s\nsources: {a: {signal: white, direction: 60}}"))
          .microphones;
  PoseLog turning = still({0, 0, 0});
  turning.add(0.5, {Rotation::from({90, 20, 0})});
  const std::string wearer = "wearer=" + scratch.write("wearer.csv", pose_table(turning));
  const std::string aside = "wearer=" + scratch.write("aside.csv", "time,yaw\n0,30\n");
  for (const std::string name : {"array-binaural", "magls-binaural", "regions-binaural"}) {
    CAPTURE(name);
    const auto heard = [&](const Names& settings, const PoseLog& poses) {
      return run(stock_graph(name, settings), sound, kRate, poses);
    };
    const RowBuffer ahead = heard({}, {});
    CHECK((heard({"worn=true"}, turning) == ahead));
    CHECK(error(heard({wearer}, turning), ahead) < -40);
    CHECK(error(heard({aside}, still({80, 0, 0})), heard({}, still({50, 0, 0}))) < -40);
  }
}

TEST_CASE("a UMA-16 that lies sound side up is Acoular's, mirrored") {
  const auto ours = read_array(catalogue().stock->path(kArrays, "uma-16"), ignore_warning);
  CHECK(ours[0].position == Vec3{-0.021, -0.063, 0});
  const auto file = test_data("geometry/minidsp_uma-16.xml");
  if (!file) return;
  const auto behind = read_array(*file, ignore_warning);
  for (int m = 0; m < 16; ++m)
    CHECK(ours[m].position == Vec3{-behind[m].position.x, behind[m].position.y, 0});
}

}  // namespace
}  // namespace earfield::test::array_kinds_test
