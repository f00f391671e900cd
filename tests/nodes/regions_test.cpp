#include "engine/io/sound_file.h"
#include "engine/space/directions.h"
#include "nodes/beamformer/beams.h"
#include "nodes/psd/beamspace.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::regions_test {
namespace {

constexpr Framing kFraming{256, 128};

TEST_CASE("every beam has unit gain towards its direction, on any geometry") {
  const MicArray scattered({{{0.1, 0, 0}},
                            {{0.02, 0.05, 0.03}},
                            {{-0.04, 0.01, -0.02}},
                            {{0, -0.06, 0}},
                            {{0, -0.06, 0}}});
  const auto centres = sphere_directions(7);
  for (const auto method : {BeamDesign::Method::mvdr, BeamDesign::Method::delay_and_sum}) {
    const Beams beams(scattered, centres, kFraming, 48000, {method});
    for (int l = 0; l < 7; ++l) {
      const RowBuffer power = beams.power(centres[l]);
      const auto [least, most] = std::ranges::minmax(power.row(l).first(kFraming.bins()));
      CHECK(least == Near{1, 1e-3});
      CHECK(most == Near{1, 1e-3});
    }
  }
}

TEST_CASE("a pair's patterns match their closed forms") {
  const MicArray pair({{{0.01, 0, 0}}, {{-0.01, 0, 0}}});
  const std::vector ahead{kFront};
  const Beams summed(pair, ahead, kFraming, 48000, {BeamDesign::Method::delay_and_sum});
  const double half_phase = radians(180) * 3000 * 0.02 / 343;
  CHECK(summed.power(kLeft)[0][16] == Near{std::pow(std::cos(half_phase), 2), 1e-5});
  // At long wavelengths the most directive pattern is the hypercardioid, 1/4 + 3/4 cos.
  const Beams best(pair, ahead, kFraming, 48000,
                   {BeamDesign::Method::mvdr, DiffuseField::spherical, 1e-8});
  CHECK(std::sqrt(best.power(kLeft)[0][1]) == Near{0.25, 0.01});
  CHECK(std::sqrt(best.power(direction(180))[0][1]) == Near{0.5, 0.01});
}

TEST_CASE("a beam passes a wave from its direction as the array's centre hears it") {
  const RowBuffer x = plane_tone(circle_of(6, 0.04), direction(100), 1500, 48000, 8000);
  const auto beams = [&](const std::string& regions) {
    return run(through("s: {type: stft, in: in}, b: {type: beamformer, in: s, " + regions +
                           "}, last: {type: istft, in: b}",
                       {"in.array=circle-6"}),
               x);
  };
  const RowBuffer centre = tone(1500, 48000, 8000);
  CHECK(error(middle(beams("regions: 4, rotation: 10deg").row(1)), middle(centre.row(0))) < -40);
  CHECK(error(middle(beams("regions: [[0, 45], [100, 0]]").row(1)), middle(centre.row(0))) < -40);
  CHECK(beams("regions: 20, layout: sphere").count() == 20);
}

TEST_CASE("the inversion recovers known region powers from the beams' powers") {
  const auto centres = circle_directions(4);
  const auto beams =
      std::make_shared<Beams>(MicArray(circle_of(6, 0.04)), centres, kFraming, 48000, BeamDesign{});
  const std::array<float, 4> wanted{1, 0, 3, 0.5F};
  std::vector<Channel> channels;
  RowBuffer beam_power(4, padded(kFraming.bins()));
  for (int l = 0; l < 4; ++l) {
    channels.push_back(
        {.place = {Place::Kind::direction, centres[l]}, .patterns = beams, .index = l});
    beam_power = sum(beam_power, beams->power(centres[l]), wanted[l]);
  }
  RowBuffer found = beam_power;
  regularised_inverse(beamspace_gains(channels, RegionModel::centre), kFraming.bins(), 1e-8)
      .apply(beam_power.rows(), found.rows(), Workers::none());
  for (int l = 0; l < 4; ++l) CHECK(found[l][10] == Near{wanted[l], 1e-3});
}

TEST_CASE("the Wiener gain is a channel's share of the power, and no less than the floor") {
  const auto circle = circle_of(6, 0.04);
  const RowBuffer x = plane_tone(circle, kFront, 1500, 48000, 8000);
  const auto out =
      render_in_memory(through("s: {type: stft, in: in}, b: {type: beamformer, in: s, regions: 4}, "
                               "p: {type: psd-inversion, in: b, model: centre}, "
                               "w: {type: wiener, in: [b, p], floor: -12dB}, last: {type: istft, "
                               "in: w}, plain: {type: istft, in: b}",
                               {"in.array=circle-6"}),
                       x.rows(), 48000, {.taps = {"plain"}});
  CHECK(level(middle(out[0].row(0))) - level(middle(out[1].row(0))) == Near{0, 0.1});
  CHECK(level(middle(out[0].row(2))) - level(middle(out[1].row(2))) == Near{-12, 0.1});
}

TEST_CASE("two tones go to their own regions") {
  const auto circle = circle_of(6, 0.04);
  const RowBuffer x = sum(plane_tone(circle, direction(70), 900, 48000, 9600),
                          plane_tone(circle, direction(230), 2100, 48000, 9600));
  const RowBuffer y = run(stock_graph("regions"), x);
  const auto amplitude = [&](int region, double hertz) {
    return std::abs(transform_at(middle(y.row(region)), hertz, 48000)) / 2400;
  };
  CHECK(amplitude(1, 900) > 0.8);
  CHECK(amplitude(4, 2100) > 0.8);
  CHECK(amplitude(4, 900) < 0.1);
  CHECK(amplitude(1, 2100) < 0.1);
}

TEST_CASE("silence gives silence, and wild samples do not last") {
  const Graph graph = stock_graph("regions-binaural", {"regions.power.smoothing=20ms"});
  CHECK(run(graph, RowBuffer(6, 3000)) == RowBuffer(2, 3000));
  RowBuffer x = noise(6, 6000);
  x[0][100] = x[1][200] = x[2][300] = 0;
  const RowBuffer clean = run(graph, x);
  x[0][100] = NAN;
  x[1][200] = INFINITY;
  x[2][300] = 3e38F;
  CHECK(run(graph, x) == clean);
}

TEST_CASE("wrong streams are refused at load") {
  const std::string front =
      "m: {type: input, array: circle-6}, s: {type: stft, in: m}, last: {type: istft, in: w}, b: "
      "{type: beamformer, in: s}, ";
  CHECK(refusal_of(front + "w: {type: wiener, in: b}", 6) == Has{"in: {signal: NODE, psd: NODE}"});
  CHECK(refusal_of(front + "p: {type: psd-inversion, in: s}, w: {type: wiener, in: [b, p]}", 6) ==
        Has{"needs beams"});
  CHECK(refusal_of(front + "c: {type: beamformer, in: s, rotation: 30}, p: {type: psd-inversion, "
                           "in: c}, w: {type: wiener, in: [b, p]}",
                   6) == Has{"different directions"});
}

TEST_CASE("a real talker behind the array is loudest behind, and at the ear that faces them") {
  const auto folder = test_data("respeaker");
  if (!folder) return;
  const Sound sound = read_sound(*folder / "az180-50cm.wav");
  const RowBuffer regions =
      run(stock_graph("regions", {"array=respeaker-usb-4"}), sound.samples, sound.rate);
  for (const int other : {0, 1, 2, 4, 5}) CHECK(level(regions.row(3)) > level(regions.row(other)));
  const RowBuffer ears = run(stock_graph("regions-binaural", {"array=respeaker-usb-4"}),
                             sound.samples, sound.rate, still({90}));
  CHECK(level(ears.row(0)) > level(ears.row(1)) + 1.5);
}

}  // namespace
}  // namespace earfield::test::regions_test
