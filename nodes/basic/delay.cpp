// A delay that is meant to be heard: unlike latency, the engine does not make up for it.

#include "engine/dsp/delay_line.h"
#include "engine/dsp/fractional_delay.h"
#include "engine/graph/node.h"

namespace earfield {
namespace {

Parameters parameters() {
  return {
      {.name = "time",
       .form = Form::numbers,
       .measure = Measure::duration,
       .required = true,
       .least = 0,
       .most = 10,
       .help = "The delay of all channels, or of each. Fractions of a sample are interpolated."}};
}

class Delay final : public Node {
 public:
  void prepare(Setup& setup) override {
    delays_ = setup.args.one_each("time", setup.in[0].size(), "channel");
    for (double& delay : delays_) {
      delay *= setup.rate;
      if (std::abs(delay - std::round(delay)) < 1e-6) {
        delay = std::round(delay);
      } else if (delay < kSincReach) {
        setup.latency = kSincReach;
      }
    }
    for (double& delay : delays_) delay += setup.latency;
    setup.memory = static_cast<int>(std::ranges::max(delays_)) + kSincReach + 1;
    line_ = DelayLine(setup.in[0].size(), setup.memory, setup.tick);
  }

  void process(const Tick& tick) noexcept override {
    const Rows out = tick.out[0];
    line_.push(tick.in[0]);
    out.clear();
    for (int c = 0; c < out.count; ++c) add_delayed(line_.now(c), {delays_[c]}, out[c], out.width);
  }

 private:
  std::vector<double> delays_;
  DelayLine line_;
};

}  // namespace

NodeType delay_type() {
  return {.name = "delay",
          .summary = "Delays channels. The delay stays in the output; it is not latency.",
          .inputs = {{"in", {Domain::time}}},
          .outputs = {{"out", {Domain::time}}},
          .parameters = parameters(),
          .make = make_node<Delay>};
}

}  // namespace earfield
