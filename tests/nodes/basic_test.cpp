#include "tests/support/checks.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::basic_test {
namespace {

TEST_CASE("input picks channels, and says how when there are too many") {
  const RowBuffer x = noise(8, 500);
  const RowBuffer y = run(through("last: {type: input, pick: [8, 1]}"), x);
  CHECK(y.count() == 2);
  CHECK(std::ranges::equal(y.row(0), x.row(7)));
  CHECK(refusal([] {
          compile(stock_graph("regions", {"array=circle-6"}),
                  {.channels = 8, .input_name = "take3.wav"});
        }) ==
        Has{"take3.wav has 8 channels, but array 'circle-6' has 6 microphones; if some channels "
            "are extra, list the 6 to take, in order and from 1, with --set mics.pick=[...]"});
  CHECK(refusal_of("last: {type: input, pick: [3]}") == Has{"asks for channel 3"});
  CHECK(refusal_of("last: {type: input, channels: 4}") == Has{"the graph takes 4"});
}

TEST_CASE("gain works on samples and on spectra, and mutes") {
  const RowBuffer x = noise(2, 3000);
  const RowBuffer half = sum(x, x, -0.5);
  CHECK(error(run(through("last: {type: gain, in: in, gain: 0.5x}"), x), half) < -130);
  CHECK(error(run(through("s: {type: stft, in: in}, g: {type: gain, in: s, gain: 0.5x}, last: "
                          "{type: istft, in: g}"),
                  x),
              half) < -120);
  CHECK(run(through("last: {type: gain, in: in, mute: true}"), x) == RowBuffer(2, 3000));
}

TEST_CASE("mix applies its matrix, and select joins and reorders") {
  const RowBuffer a = noise(1, 500, 1);
  const RowBuffer b = noise(1, 500, 2);
  CHECK(error(run(through("last: {type: mix, in: in, matrix: [[1, -2], [0, 1], [1, 1]]}"),
                  stack({a, b})),
              stack({sum(a, b, -2), b, sum(a, b)})) < -130);
  CHECK(run(through("last: {type: select, in: [in, in], channels: [4, 1, 1]}"), stack({a, b})) ==
        stack({b, a, a}));
  CHECK(refusal_of("one: {type: select, in: in, channels: 1}, last: {type: mix, in: [in, one]}") ==
        Has{"cannot add 1 channel to 2 channels"});
  CHECK(refusal_of("s: {type: stft, in: in}, last: {type: mix, in: [in, s]}") ==
        Has{"same domain"});
  CHECK(refusal_of("last: {type: mix, in: in, matrix: [[1, 1], [1]]}") == Has{"all of one length"});
}

TEST_CASE("a delay stays in the output, whole or fractional") {
  CHECK(run(through("last: {type: delay, in: in, time: 10ms}"), click(1000, 5)) ==
        click(1000, 485));
  const RowBuffer x = tone(3000, 48000, 2000);
  const RowBuffer y =
      run(through("last: {type: delay, in: in, time: [0.25samples, 1.01ms]}"), stack({x, x}));
  CHECK(error(middle(y.row(0)), middle(tone(3000, 48000, 2000, 0.25 / 48000).row(0))) < -60);
  CHECK(error(middle(y.row(1)), middle(tone(3000, 48000, 2000, 0.00101).row(0))) < -60);
}

}  // namespace
}  // namespace earfield::test::basic_test
