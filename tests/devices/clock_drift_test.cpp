#include "tests/support/checks.h"
#include "tests/support/two_clocks.h"

namespace earfield::test::clock_drift_test {
namespace {

TEST_CASE("an hour between clocks 200 ppm apart has no xrun, one latency and a clean tone") {
  for (const TwoClocks& clocks :
       {TwoClocks{},
        TwoClocks{
            .input = {16000, 85}, .output = {48000, 256}, .input_ppm = -100, .output_ppm = 100}}) {
    Offences offences;
    const auto hour = clocks.run(3600, offences);
    using Second = TwoClocks::Second;
    const auto [soonest, latest] = std::ranges::minmax(hour, {}, &Second::latency);
    const double in_tenths = std::ranges::min(hour, {}, &Second::snr_in_tenths).snr_in_tenths;
    // Over a whole second, the glide to the right pitch counts as noise, so that is left out.
    const double in_seconds = std::ranges::min(std::span(hour).subspan(60), {}, &Second::snr).snr;
    fmt::print(
        "{} Hz to {}: latency within {:.2f} ms; SNR {:.1f} dB in tenths, {:.1f} in seconds\n",
        clocks.input.rate, clocks.output.rate, 1000 * (latest.latency - soonest.latency), in_tenths,
        in_seconds);
    CHECK(std::ranges::max(hour, {}, &Second::xruns).xruns == 0);
    CHECK(latest.latency - soonest.latency < 0.001);
    CHECK(in_tenths > 80);
    CHECK(in_seconds > 80);
    CHECK(offences.allocations + offences.locks == 0);
  }
}

}  // namespace
}  // namespace earfield::test::clock_drift_test
