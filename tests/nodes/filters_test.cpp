#include <doctest/doctest.h>

#include "engine/dsp/convolve.h"
#include "engine/dsp/long_convolver.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::filters_test {
namespace {

RowBuffer response(const std::string& arguments, int channels = 1) {
  return run(through("last: {type: filter, in: in, " + arguments + "}"),
             stack(std::vector(channels, click(9600, 0))));
}

double gain_at(const RowBuffer& impulse, double hertz, int channel = 0) {
  return decibels(std::norm(transform_at(impulse.row(channel), hertz, 48000)));
}

TEST_CASE("a high-pass and a low-pass are Butterworth's at every order") {
  const auto warped = [](double hertz) { return std::tan(std::numbers::pi * hertz / 48000); };
  for (const int order : {1, 2, 3, 8}) {
    const RowBuffer high = response(fmt::format("frequency: 1kHz, order: {}", order));
    const RowBuffer low =
        response(fmt::format("shape: low-pass, frequency: 1kHz, order: {}", order));
    for (const double hertz : {500, 1000, 2000}) {
      const double ratio = std::pow(warped(hertz) / warped(1000), 2 * order);
      CHECK(gain_at(high, hertz) == Near{decibels(ratio / (1 + ratio)), 0.01});
      CHECK(gain_at(low, hertz) == Near{decibels(1 / (1 + ratio)), 0.01});
    }
  }
}

TEST_CASE("a peak has its gain at its centre, and a shelf half of it") {
  for (const auto& [shape, bass, centre, treble] :
       {std::tuple{"peak", 0, 12, 0}, {"low-shelf", 12, 6, 0}, {"high-shelf", 0, 6, 12}}) {
    const RowBuffer impulse =
        response(fmt::format("shape: {}, frequency: 900Hz, gain: 12dB", shape));
    CHECK(gain_at(impulse, 0) == Near{1.0 * bass, 0.01});
    CHECK(gain_at(impulse, 900) == Near{1.0 * centre, 0.01});
    CHECK(gain_at(impulse, 24000) == Near{1.0 * treble, 0.01});
  }
  CHECK(gain_at(response("shape: notch, frequency: 900Hz"), 900) < -80);
  CHECK(gain_at(response("shape: band-pass, frequency: 900Hz, q: 4"), 900) == Near{0, 0.01});
  CHECK(gain_at(response("shape: all-pass, frequency: 900Hz"), 700) == Near{0, 0.01});
  CHECK(refusal([] {
          run(through("last: {type: filter, in: in, frequency: 9kHz}"), click(9, 0), 16000);
        }) == Has{"below 8000 Hz"});
}

TEST_CASE("a filter's frequency and shape change without a click") {
  Processor processor(catalogue(), {.text = text_through("last: {type: filter, in: in}")},
                      {.channels = 1, .block = 128});
  const RowBuffer output = play(processor, tone(1000, 48000, 128 * 300), 128, [&](int frame) {
    if (frame == 128 * 100) processor.set("last.frequency", "1kHz");
    if (frame == 128 * 160) processor.set("last.shape", "low-pass");
  });
  CHECK(splatter(middle(output.row(0)), 1000, 48000) < -50);
  CHECK(level(output.row(0).last(4800)) == Near{decibels(0.25), 0.01});
}

TEST_CASE("equalisers are read as AutoEq and REW write them") {
  const Scratch scratch;
  const auto from = [&](const std::string& text) {
    return response("file: " + scratch.write("eq.txt", text), 2);
  };
  const RowBuffer auto_eq = from(
      "Preamp: -6.5 dB\nFilter 1: ON LSC Fc 105 Hz Gain 6.0 dB Q 0.70\n"
      "Filter 2: ON PK Fc 12000 Hz Gain -4.0 dB Q 9.00\n");
  CHECK(gain_at(auto_eq, 0) == Near{-0.5, 0.01});
  CHECK(gain_at(auto_eq, 105, 1) == Near{-3.5, 0.01});
  CHECK(gain_at(auto_eq, 12000) == Near{-10.5, 0.01});

  const RowBuffer rew = from(
      "Filter Settings file\r\n\r\nRoom EQ V5.20\r\nDated: 3 May 2021 "
      "10:12:01\r\n\r\nNotes:\r\n\r\nEqualiser: Generic\r\n"
      "Filter  1: ON  PK       Fc   1.250 Hz  Gain  -5,5 dB  Q  4,000\r\nFilter  2: ON  None\r\n"
      "Filter  3: OFF PK       Fc    63,0 Hz  Gain   9,0 dB  Q  1,000\r\nChannel: R\r\nPreamp: "
      "-1dB\r\n");
  CHECK(gain_at(rew, 1250) == Near{-5.5, 0.01});
  CHECK(gain_at(rew, 1250, 1) == Near{-6.5, 0.01});
  CHECK(gain_at(rew, 63) == Near{0, 0.01});
  // At 12 dB an octave, a shelf of 12 dB has its centre half an octave from its corner.
  CHECK(gain_at(from("Filter: ON LS 12dB Fc 200 Hz Gain 12 dB"), 200 * std::numbers::sqrt2) ==
        Near{6, 0.02});

  for (const auto& [text, cause] :
       {std::pair{"\nFilter 1: ON PK Fc 100 Hz Gain 3 dB", "eq.txt:2: the filter has no 'q'"},
        {"Preamp: 0 dB\nFilter 1 ON PK Fc 100 Hz Gain 3 dB Q 1", "needs a colon"},
        {"Device: A\nPreamp: -1 dB\nDevice: B", "another device's"},
        {"Preamp: 0\u00a0dB\nFitler 1: ON PK Fc 100 Hz Gain 3 dB Q 1", "eq.txt:2: a filter's line"},
        {"GraphicEQ: 20 -1; 30 0", "ParametricEQ.txt"},
        {"Preamp: 0 dB\nInclude: other.txt", "'Include' cannot be played"},
        {"Filter 1: ON LSC 99 dB Fc 100 Hz Gain 30 dB", "a Q of"},
        {"20,-1\n30,0", "has no line such as"}})
    CHECK(refusal([&, contents = text] { from(contents); }) == Has{cause});
}

TEST_CASE("convolve is the plain sum, for one filter, one for each channel and a matrix") {
  const Scratch scratch;
  const RowBuffer input = noise(2, 30000);
  for (const auto& [filters, taps] : {std::pair{1, 1}, {2, 129}, {1, 2049}, {4, 20011}}) {
    const RowBuffer responses = noise(filters, taps, 7);
    const RowBuffer output = run(through("last: {type: convolve, in: in, file: " +
                                         scratch.write("ir.wav", responses, 48000) + "}"),
                                 input);
    const RowBuffer left = convolve(input.row(0), responses.rows());
    const RowBuffer right = convolve(input.row(1), responses.rows());
    REQUIRE(output.count() == 2);
    if (filters == 4) {
      CHECK(error(output, sum(stretch_of(left.rows().slice(0, 2), 0, 30000),
                              stretch_of(right.rows().slice(2, 2), 0, 30000))) < -110);
    } else {
      CHECK(error(output.row(0), left.row(0)) < -110);
      CHECK(error(output.row(1), right.row(filters - 1)) < -110);
    }
  }
  const std::string node = "last: {type: convolve, in: in, file: " + scratch / "ir.wav";
  CHECK(refusal_of(node + "}", 3) == Has{"the file has 4 filters"});
  CHECK(run(through(node + ", outputs: 1}"), noise(4, 9)).count() == 1);
}

TEST_CASE("a response at another rate keeps its gain and its time, and a latency is made up for") {
  const Scratch scratch;
  const RowBuffer input = tone(5000, 48000, 4000);
  for (const auto& [rate, at, more] :
       {std::tuple{44100, 0, ""}, {96000, 0, ""}, {48000, 48, ", latency: 1ms"}}) {
    const std::string file = scratch.write("ir.wav", click(64, at), rate);
    CHECK(error(middle(
                    run(through("last: {type: convolve, in: in, file: " + file + more + "}"), input)
                        .row(0)),
                middle(input.row(0))) < -60);
  }
}

TEST_CASE("no tick of a long convolution has half as much work again as the mean one") {
  for (const auto& [channels, taps] : {std::pair{1, 9000}, {1, 480000}, {4, 48000}}) {
    LongConvolver::Shape shape{channels, channels, 128};
    for (int route = 0; route < channels * channels; ++route)
      shape.routes.push_back({route % channels, route / channels, 0});
    CHECK(LongConvolver(RowBuffer(1, taps).rows(), shape).peak_load() < 1.5);
  }
}

}  // namespace
}  // namespace earfield::test::filters_test
