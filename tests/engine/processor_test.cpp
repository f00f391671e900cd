#include "tests/support/checks.h"
#include "tests/support/graphs.h"
#include "tests/support/property.h"
#include "tests/support/realtime_watch.h"
#include "tests/support/signals.h"

namespace earfield::test::processor_test {
namespace {

Processor processor_of(const std::string& nodes,
                       const Processor::Options& options = {.channels = 1}) {
  return {catalogue(), {.text = text_through(nodes)}, options};
}

RowBuffer steady(int frames) {
  RowBuffer ones(1, frames);
  std::ranges::fill(ones.row(0), 1.0F);
  return ones;
}

TEST_CASE(
    "blocks of any and changing sizes, even in place, give the offline render after the latency") {
  const std::string nodes = "last: {graph: binaural, in: in}";
  const RowBuffer x = noise(2, 6000);
  const RowBuffer offline = run(through(nodes), x);
  for_all(5, [&] {
    Processor processor = processor_of(nodes, {.channels = 2, .threads = any_from(1, 2)});
    RowBuffer y(2, x.width());
    for (int start = 0, count = 0; start < x.width(); start += count) {
      count = std::min(any_from(1, 700), x.width() - start);
      RowBuffer block = stretch_of(x.rows(), start, count);
      RC_ASSERT(processor.process(block.rows(), block.rows()));
      for (int c = 0; c < 2; ++c) std::copy_n(block[c], count, y[c] + start);
    }
    const int kept = x.width() - processor.latency();
    RC_ASSERT(stretch_of(y.rows(), processor.latency(), kept) ==
              first_frames(offline.rows(), kept));
  });
}

TEST_CASE("a block that does not fit gives silence and says so") {
  Processor processor = processor_of("last: {type: gain, in: in}", {.channels = 1, .block = 64});
  CHECK(processor.latency() == 64);
  for (const auto& [channels, frames] : {std::pair{2, 64}, {1, 65}}) {
    RowBuffer out = steady(frames);
    CHECK_FALSE(processor.process(noise(channels, frames).rows(), out.rows()));
    CHECK(peak_of(out.rows()) == 0);
  }
  CHECK(refusal([] { processor_of("last: {type: gain, in: in}", {.block = 0}); }) ==
        Has{"at least 1"});
}

TEST_CASE(
    "parameters are listed, set by text or number, and outlast a reset that forgets the sound") {
  Processor processor =
      processor_of("d: {type: delay, in: in, time: 5ms}, last: {type: gain, in: d, gain: -3dB}");
  const auto listed = processor.parameters();
  CHECK(names_of(listed) == Names{"d.bypass", "last.gain", "last.mute", "last.bypass"});
  CHECK(listed[1].value == -3);
  CHECK(listed[1].declaration->most == 60);
  CHECK(refusal([&] { processor.set("gain", 0.0); }) == Has{"'last.gain'"});
  CHECK(refusal([&] { processor.set("last.gain", 61); }) == Has{"-120 to 60 dB"});
  CHECK(refusal([&] { processor.set("last.gain", NAN); }) == Has{"-120 to 60 dB"});

  processor.set("last.gain", "0.5x");
  const RowBuffer first = play(processor, steady(1000), 100);
  CHECK(first[0][999] == Near{0.5, 1e-6});
  processor.reset();
  CHECK(play(processor, steady(1000), 100) == first);
  processor.set("last.mute", 1);
  processor.reset();
  CHECK(peak_of(play(processor, steady(1000), 100).rows()) == 0);
}

TEST_CASE("with no device waiting, a pose goes with the input that follows it") {
  const std::string nodes =
      "r: {graph: roundtrip, in: in, window: 200ms}, last: {graph: binaural, in: r}";
  for (const bool realtime : {false, true}) {
    Processor processor = processor_of(nodes, {.channels = 1, .block = 128, .realtime = realtime});
    const RowBuffer y = play(processor, noise(1, 48000), 128, [&](int frame) {
      if (frame == 25600) processor.set_pose({Rotation::from({90})});
      processor.set_pose({Rotation::from({NAN})});
    });
    const auto right_louder = [&](int from) {
      return level(y.row(1).subspan(from, 2000)) - level(y.row(0).subspan(from, 2000));
    };
    const int heard = 25600 + (realtime ? 0 : processor.latency());
    CHECK(right_louder(heard - 2500) == Near{0, 1});
    CHECK(right_louder(heard + 1500) > 6);
  }
}

TEST_CASE("while an edit warms up, a parameter reaches the graph that is heard") {
  Processor processor = processor_of("last: {type: gain, in: in}");
  processor.swap(
      {.text = text_through("d: {type: delay, in: in, time: 4s}, last: {type: gain, in: d}")});
  CHECK(play(processor, steady(4800), 480)[0][4799] == 1);
  processor.set("last.mute", "true");
  CHECK(play(processor, steady(9600), 480)[0][9599] == Near{0, 1e-6});
  CHECK_FALSE(processor.settle());
  CHECK(peak_of(play(processor, steady(4 * 48000), 480).rows()) < 1e-6);
  CHECK(processor.settle());
}

TEST_CASE("a second edit does not wait for the first to warm up, and a bad one changes nothing") {
  Processor processor = processor_of("last: {type: gain, in: in}");
  processor.swap(
      {.text = text_through("d: {type: delay, in: in, time: 9s}, last: {type: gain, in: d}")});
  play(processor, steady(4800), 480);
  CHECK(refusal([&] { processor.swap({"binaural"}); }) == Has{"now gives 2 channels"});
  processor.swap({.text = text_through("last: {type: mix, in: in, matrix: [[0.25]]}")});
  Offences offences;
  RowBuffer block = steady(4800);
  {
    const RealtimeWatch watch(offences);
    processor.process(block.rows(), block.rows());
  }
  CHECK(block[0][4799] == 0.25);
  CHECK(offences.allocations + offences.locks == 0);
  CHECK(processor.settle());
}

TEST_CASE("each graph's warm-up is long enough: a swap to a fresh copy is not heard") {
  for (const std::string graph : {"binaural", "regions-binaural", "shotgun-binaural",
                                  "magls-binaural", "virtual-mic", "binaural-speakers"}) {
    CAPTURE(graph);
    const auto text = [&](const std::string& first) {
      return YamlSource{
          .text = text_through(fmt::format(
              "{0}: {{type: gain, in: in}}, last: {{graph: {1}, in: {0}}}", first, graph))};
    };
    Processor swapped(catalogue(), text("a"), {.rate = 16000});
    Processor untouched(catalogue(), text("a"), {.rate = 16000});
    const RowBuffer x = stack(std::vector(swapped.input_channels(), noise(1, 64000)));
    const RowBuffer y = play(swapped, x, 400, [&](int frame) {
      if (frame == 16000) swapped.swap(text("b"));
    });
    CHECK(swapped.settle());
    // Averages are given five time constants, which leave 43 dB less.
    CHECK(error(y, play(untouched, x, 400)) < -40);
  }
}

TEST_CASE("while an edit warms up, a further edit of a live value is heard at once") {
  Processor processor = processor_of("last: {type: gain, in: in}");
  for (const std::string gain : {"1x", "0.5x"})
    processor.swap(
        {.text = text_through(
             "d: {type: delay, in: in, time: 4s}, last: {type: gain, in: d, gain: " + gain + "}")});
  CHECK(play(processor, steady(9600), 480)[0][9599] == Near{0.5, 1e-6});
}

}  // namespace
}  // namespace earfield::test::processor_test
