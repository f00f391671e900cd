// What a node costs by itself: a user's Wiener filter beside the built-in one, and long filters.

#include <chrono>

#include "engine/dsp/float_hygiene.h"
#include "engine/io/sound_file.h"
#include "tools/benchmarks/workloads.h"
#include "tools/lab/simulation/dry_signal.h"

namespace earfield {
namespace {

constexpr const char* kBuiltInWiener = "{type: wiener, in: [beams, power]}";
constexpr const char* kFaustWiener = R"({type: faust, in: [beams, power], code: '
  declare total "2";
  least = pow(10, hslider("floor [unit:dB]", -15, -120, 0, 0.1) / 20);
  process(re, im, power, total) = re * gain, im * gain
  with { gain = max(least, power / max(total, 1e-35)); };'})";

/// Runs one step of a plan that has been playing noise.
class LoneStep {
 public:
  LoneStep(const std::string& nodes, int channels, bool realtime)
      : plan_(compile(Graph::open({.text = "{earfield: 1, nodes: {" + nodes + "}}"}, catalogue()),
                      {.channels = channels, .realtime = realtime})),
        step_(plan_.find("timed")) {
    for (; tick_ < 64; ++tick_) {
      const Rows input = plan_.input->at(tick_);
      add_noise({input.begin(), input.end()}, 0.1, tick_);
      plan_.run(tick_, {}, Workers::none());
    }
  }

  void run(int ticks) {
    const FlushDenormals flush;
    for (int n = 0; n < ticks; ++n) step_->run(tick_++, {}, Workers::none());
  }

 private:
  Plan plan_;
  Step* step_;
  int tick_ = 0;
};

std::string regions_through(const std::string& filter, int regions) {
  return fmt::format(
      "in: {{type: input, array: circle-6}}, spectra: {{type: stft, in: in}}, "
      "beams: {{type: beamformer, in: spectra, regions: {}}}, power: {{type: psd-inversion, in: "
      "beams}}, timed: {}, sound: {{type: istft, in: timed}}, out: {{type: output, in: sound}}",
      regions, filter);
}

Workload post_filter(const std::string& filter, int regions, bool realtime) {
  return [=] {
    const auto step = std::make_shared<LoneStep>(regions_through(filter, regions), 6, realtime);
    return [=] { step->run(kStreamTicks); };
  };
}

std::shared_ptr<LoneStep> convolving(int inputs, int filters, int seconds) {
  RowBuffer taps(filters, 48000 * seconds);
  add_noise({taps.rows().begin(), taps.rows().end()}, 0.001, 1);
  const auto file = scratch_folder() / "responses.wav";
  write_sound(file, taps.rows(), 48000);
  return std::make_shared<LoneStep>(
      fmt::format("in: {{type: input}}, timed: {{type: convolve, in: in, file: '{}'}}, "
                  "out: {{type: output, in: timed}}",
                  file.string()),
      inputs, true);
}

/// The slowest tick of the convolver's cycle over the mean one. Each counts by its median, which
/// leaves out the machine's own pauses.
double peak_over_mean(LoneStep& step) {
  constexpr int kCycle = 128;
  constexpr int kCycles = 15;
  std::vector<std::vector<double>> seconds(kCycle);
  for (int tick = 0; tick < kCycle * kCycles; ++tick) {
    const auto start = std::chrono::steady_clock::now();
    step.run(1);
    seconds[tick % kCycle].push_back(
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  double peak = 0;
  double sum = 0;
  for (std::vector<double>& own : seconds) {
    std::ranges::sort(own);
    peak = std::max(peak, own[kCycles / 2]);
    sum += own[kCycles / 2];
  }
  return peak * kCycle / sum;
}

}  // namespace

void register_own_node_benchmarks() {
  for (const int regions : {6, 24}) {
    for (const bool realtime : {false, true})
      compare(fmt::format("faust/wiener_over_built_in/{}_regions/{}", regions,
                          realtime ? "live" : "offline"),
              post_filter(kFaustWiener, regions, realtime),
              post_filter(kBuiltInWiener, regions, realtime));
  }
  for (const auto& [inputs, filters, seconds] : {std::tuple(1, 1, 10), {2, 4, 3}, {8, 64, 1}}) {
    const std::string name = fmt::format("convolve/{}_filters_of_{}s/", filters, seconds);
    const auto prepare = std::bind_front(convolving, inputs, filters, seconds);
    against_clock(name + "real_time", kStreamSeconds,
                  [=] { return [step = prepare()] { step->run(kStreamTicks); }; });
    register_ratio(name + "peak_over_mean",
                   [=] { return [step = prepare()] { return peak_over_mean(*step); }; });
  }
}

}  // namespace earfield
