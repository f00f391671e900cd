
#include "tests/support/checks.h"
#include "tests/support/two_clocks.h"

namespace earfield::test::clock_bridge_test {
namespace {

using Seconds = std::vector<TwoClocks::Second>;

Seconds heard(const TwoClocks& clocks, int seconds) {
  Offences offences;
  Seconds result = clocks.run(seconds, offences);
  CHECK(offences.allocations + offences.locks == 0);
  return result;
}

template <class T>
T total(std::span<const TwoClocks::Second> seconds, T TwoClocks::Second::*count) {
  T sum = 0;
  for (const TwoClocks::Second& second : seconds) sum += second.*count;
  return sum;
}

int xruns_in(std::span<const TwoClocks::Second> seconds) {
  return total(seconds, &TwoClocks::Second::xruns);
}

/// A thread that cannot run for `length` seconds from the third on.
std::function<double(double)> stall(double length) {
  return [length](double time) { return time > 3 ? std::max(time, 3 + length) : time; };
}

TEST_CASE("a tone crosses between any two rates and periods, with the latency that is reported") {
  for (const TwoClocks& clocks :
       {TwoClocks{.input = {16000, 42}}, TwoClocks{.input = {44100, 235}, .output = {48000, 256}},
        TwoClocks{.input = {96000, 1024}, .output = {16000, 100}},
        TwoClocks{.input = {48000, 32}, .output = {44100, 1024}}}) {
    CAPTURE(clocks.input.rate);
    const Seconds seconds = heard(clocks, 4);
    CHECK(xruns_in(seconds) == 0);
    CHECK(seconds.back().snr_in_tenths > 80);
    CHECK(seconds.back().reported_latency == Near{seconds.back().latency, 1e-4});
  }
  CHECK(refusal([] { ClockBridge(1, {384000, 128}, {8000, 128}); }) == Has{"cannot resample"});
}

TEST_CASE("after a stall of either side or both, the backlog is dropped and counted") {
  for (const double length : {0.03, 0.5, 5.0}) {
    for (const int sides : {1, 2, 3}) {
      CAPTURE(length);
      CAPTURE(sides);
      const Seconds seconds = heard({.input_ppm = 0,
                                     .output_ppm = 0,
                                     .input_held = (sides & 1) != 0 ? stall(length) : nullptr,
                                     .output_held = (sides & 2) != 0 ? stall(length) : nullptr},
                                    6);
      CHECK(seconds.back().latency == Near{seconds[1].latency, 0.001});
      CHECK(xruns_in(seconds) > 0);
      CHECK(seconds.back().xruns == 0);
      // The queue covers a little of it, and measuring the clocks again takes a little more.
      CHECK(total(seconds, &TwoClocks::Second::dropped_seconds) > length - 0.01);
      CHECK(total(seconds, &TwoClocks::Second::dropped_seconds) < length + 0.25);
    }
  }
}

TEST_CASE("the queue grows for an input that turns to bursts, and sinks back unheard") {
  const auto bursts = [](double time) {
    return time > 3 && time < 10 ? std::ceil(time / 0.02) * 0.02 : time;
  };
  const Seconds seconds =
      heard({.input = {8000, 32}, .output = {8000, 32}, .input_held = bursts}, 100);
  CHECK(xruns_in(std::span(seconds).subspan(5)) == 0);
  CHECK(seconds[8].latency > seconds[1].latency + 0.015);
  CHECK(seconds.back().latency == Near{seconds[1].latency, 0.002});
}

TEST_CASE("long bursts cost only the xruns that it takes to believe in them") {
  const auto bursts = [](double time) { return time > 3 ? std::ceil(time / 0.128) * 0.128 : time; };
  CHECK(xruns_in(
            std::span<const TwoClocks::Second>(heard({.input_held = bursts}, 10)).subspan(5)) == 0);
}

TEST_CASE("periods that beat slowly with USB's packets are not taken for drift") {
  const Seconds seconds =
      heard({.input = {8000, 16},
             .output = {8000, 16},
             .input_ppm = 30,
             .output_ppm = 0,
             .jitter = 0.05,
             .input_held = [](double time) { return std::ceil(1000 * time) / 1000; },
             .tell_overdue = true},
            100);
  for (const TwoClocks::Second& second : seconds)
    CHECK(second.latency == Near{seconds[0].latency, 2e-4});
}

TEST_CASE("a pause while the clocks are first measured does not set the latency") {
  const auto pause = [](double time) { return time > 0.08 ? std::max(time, 0.2) : time; };
  CHECK(heard({.input_held = pause}, 2)[1].latency == Near{heard({}, 2)[1].latency, 0.001});
}

TEST_CASE("a device that is half a per cent off its rate is followed") {
  const Seconds seconds = heard({.input = {8000, 32}, .output = {8000, 32}, .input_ppm = 5000}, 40);
  CHECK(xruns_in(std::span(seconds).subspan(20)) == 0);
  CHECK(seconds.back().latency == Near{seconds[20].latency, 0.001});
}

}  // namespace
}  // namespace earfield::test::clock_bridge_test
