// The balance of direct sound and ambience, as weights. Direct sound is what comes from where the
// map has lately had a leading peak. The weights are slow and the same in all bands, so they add no
// musical noise.

#include "engine/graph/node.h"
#include "nodes/field/direction_weights.h"
#include "nodes/talkers/bearing_finder.h"

namespace earfield {
namespace {

constexpr double kListeningSeconds = 0.03;
constexpr double kHoldSeconds = 2;
constexpr double kDirectDegrees = 24;
/// A bearing is no source at the first strength, and surely one at the second.
constexpr double kNoSource = 0.02;
constexpr double kSureSource = 0.06;
/// Directness can be stored up beyond 1, so that a pause between words changes nothing.
constexpr double kMostDirectness = 3;
constexpr double kEchoShare = 0.6;

Parameter balance_parameter(std::string name, std::string help) {
  return {.name = std::move(name),
          .measure = Measure::level,
          .preset = "0dB",
          .least = -60,
          .most = 12,
          .live = true,
          .help = std::move(help)};
}

class Ambience final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    weights_.emplace(setup);
    const double frames_per_second = setup.frames_per_second(setup.in[0]);
    finder_.emplace(model_of_map(setup, 0), frames_per_second);
    step_frames_ =
        std::max(1, static_cast<int>(std::lround(kListeningSeconds * frames_per_second)));
    forgetting_ = forgetting_factor(kHoldSeconds * frames_per_second / step_frames_);
    directness_.resize(weights_->targets().size());
    direct_ = setup.live("direct");
    ambience_ = setup.live("ambience");
    return {.latency = 0, .warm_up = static_cast<int>(0.3 * setup.rate)};
  }

  void process(const Tick& tick) noexcept override {
    const double direct = amplitude_of(direct_.get());
    const double ambience = amplitude_of(ambience_.get());
    if (direct != ambience) listen(tick.in[0]);
    for (std::size_t q = 0; q < directness_.size(); ++q)
      weights_->targets()[q] = std::lerp(ambience, direct, std::min(1.0, directness_[q]));
    weights_->write(tick.out[0]);
  }

 private:
  void listen(ConstRows map) noexcept {
    finder_->add(map);
    if (++frames_ % step_frames_ != 0) return;
    const FieldModel& model = weights_->model();
    for (double& directness : directness_) directness *= forgetting_;
    const std::span<const Bearing> bearings = finder_->take();
    for (const Bearing& bearing : bearings) {
      const double sure =
          std::min((bearing.strength - kNoSource) / (kSureSource - kNoSource), kMostDirectness);
      if (sure <= 0 || bearing.strength < kEchoShare * bearings[0].strength) break;
      for (int q = 0; q < model.grid().size(); ++q)
        directness_[q] = std::max(
            directness_[q],
            sure * sector_window(model.folded_grid()[q], bearing.direction, kDirectDegrees));
    }
  }

  std::optional<WeightWriter> weights_;
  std::optional<BearingFinder> finder_;
  int step_frames_ = 1;
  std::int64_t frames_ = 0;
  float forgetting_ = 0;
  /// For each direction; 1 or more where there is a source.
  std::vector<double> directness_;
  Live direct_;
  Live ambience_;
};

}  // namespace

NodeType ambience_type() {
  return {
      .name = "ambience",
      .summary = "Changes the balance of direct sound and ambience.",
      .inputs = {{"map", {Domain::bands}, "A direction map."}},
      .outputs = {weights_output()},
      .parameters = {balance_parameter(
                         "direct",
                         "The gain of the directions in which sources have lately been heard."),
                     balance_parameter(
                         "ambience",
                         "That of all the others: reflections, reverberation and diffuse noise.")},
      .factory = factory_of<Ambience>(),
      .terms = {"direct-to-reverberant ratio", "DRR", "diffuse", "dry", "wet"}};
}

}  // namespace earfield
