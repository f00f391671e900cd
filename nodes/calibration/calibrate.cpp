// Blind calibration and fault handling for an array: levels the microphones' gains, corrects their
// polarity, and stands in for those that fail. Overlapping the frames fades each change.

#include "engine/graph/node.h"
#include "engine/io/gains_file.h"
#include "nodes/calibration/calibrator.h"
#include "nodes/calibration/channel_predictor.h"

namespace earfield {
namespace {

/// Of a file, that it listens to before it starts.
constexpr double kMostPreviewSeconds = 30;

Parameters calibrate_parameters() {
  return {{.name = "balance",
           .form = Form::flag,
           .preset = "true",
           .help = "Learns each microphone's gain from the bass, unless 'gains' is given."},
          {.name = "mend",
           .form = Form::flag,
           .preset = "true",
           .help = "Corrects a microphone that is inverted, and leaves out one that is dead or "
                   "noisy for as long as it is."},
          {.name = "gains",
           .form = Form::file,
           .help = "Fixed corrections, as 'earfield inspect --save-gains' writes them."}};
}

/// A finding, as the audio thread leaves it for another.
class SharedFinding {
 public:
  void store(const Calibrator::Finding& finding) noexcept {
    seconds_.store(finding.seconds, std::memory_order_relaxed);
    gain_.store(finding.gain, std::memory_order_relaxed);
    lasts_.store(finding.lasts, std::memory_order_relaxed);
    fault_.store(finding.fault, std::memory_order_release);
  }
  Calibrator::Finding load() const { return {fault_, lasts_, seconds_, gain_}; }

 private:
  std::atomic<Fault> fault_ = Fault::none;
  std::atomic<bool> lasts_ = false;
  std::atomic<float> seconds_ = 0;
  std::atomic<float> gain_ = 1;
};

class Calibrate final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    const MicArray array = setup.microphones();
    const Framing& framing = setup.in[0].framing;
    for (const Channel& channel : setup.in[0].channels) numbers_.push_back(channel.index + 1);
    const bool has_gains = setup.args.has("gains");
    const Calibrator::Options options{setup.args.flag("balance") && !has_gains,
                                      setup.args.flag("mend"),
                                      has_gains ? stored_gains(setup) : std::vector<float>()};
    calibrator_.emplace(array, framing, setup.rate, options);
    if (!calibrator_->active()) return kInstant;

    if (setup.recording.open) calibrator_ = setup.learn([&] { return listen_ahead(setup); });
    predictor_.emplace(array, framing, setup.rate);
    for (Channel& channel : setup.out[0].channels)
      channel.presence = presences_.emplace_back(setup.make_log<TickLog<Presence>>(Presence::real));
    bins_ = framing.bins();
    frame_ticks_ = setup.ticks_in_frame(setup.in[0]);
    findings_ = std::vector<SharedFinding>(array.size());
    setup.alarms = [this] { return alarms(); };
    return {.latency = 0, .warm_up = static_cast<int>(0.5 * setup.rate)};
  }

  void process(const Tick& tick) noexcept override {
    const ConstRows in = tick.in[0];
    calibrator_->observe(in);
    for (int m = 0; m < in.count / 2; ++m)
      kernels().scale(in.re(m), calibrator_->gains()[m], tick.out[0].re(m), 2 * in.width);
    if (!predictor_) return;
    calibrator_->remove_offsets(tick.out[0]);
    predictor_->fill(calibrator_->bad_bins(), tick.out[0]);
    for (int m = 0; m < in.count / 2; ++m) {
      findings_[m].store(calibrator_->finding(m));
      const bool real = calibrator_->bad_bins()[m] < bins_;
      presences_[m]->publish(tick.index, real ? Presence::real : Presence::predicted, frame_ticks_);
    }
  }

 private:
  std::vector<float> stored_gains(const Setup& setup) const {
    const std::vector<float> all = read_gains(File::named(setup.args, "gains"), setup.warn);
    const int highest = std::ranges::max(numbers_);
    const std::string mismatch =
        fmt::format("{} has gains for {}, and the last here is number {}", setup.args.text("gains"),
                    counted(std::ssize(all), "microphone"), highest);
    if (std::ssize(all) < highest) setup.args.refuse("gains", mismatch);
    // The last may have been dropped.
    if (std::ssize(all) > highest) setup.warn(mismatch);
    std::vector<float> gains(numbers_.size());
    std::ranges::transform(numbers_, gains.begin(), [&](int number) { return all[number - 1]; });
    return gains;
  }

  /// So that a file is right from its first frame. One that needs nothing is played just as it
  /// would be live.
  Calibrator listen_ahead(const Setup& setup) const {
    Calibrator ahead = *calibrator_;
    double frames = kMostPreviewSeconds * setup.frames_per_second(setup.in[0]);
    setup.preview([&](ConstRows frame) {
      ahead.observe(frame);
      return --frames > 0 && !ahead.settled();
    });
    ahead.rewind();
    return ahead.corrects() ? ahead : *calibrator_;
  }

  std::vector<Alarm> alarms() const {
    std::vector<Alarm> alarms;
    for (std::size_t m = 0; m < findings_.size(); ++m) {
      const Calibrator::Finding finding = findings_[m].load();
      if (finding.fault == Fault::none) continue;
      alarms.push_back(
          {alarm_label(finding.fault, numbers_[m]),
           fmt::format("microphone {} {}{}; {}", numbers_[m],
                       symptom_of(finding.fault, finding.gain), onset_text(finding.seconds),
                       remedy_for(finding.fault, finding.gain)),
           finding.lasts});
    }
    return alarms;
  }

  /// Each microphone's number in its array's file.
  std::vector<int> numbers_;
  std::optional<Calibrator> calibrator_;
  std::optional<ChannelPredictor> predictor_;
  std::vector<std::shared_ptr<TickLog<Presence>>> presences_;
  int bins_ = 0;
  int frame_ticks_ = 0;
  std::vector<SharedFinding> findings_;
};

}  // namespace

NodeType calibrate_type() {
  return {
      .name = "calibrate",
      .summary = "Matches an array's gains blindly, and mends or leaves out faulty microphones.",
      .inputs = {{"in", {Domain::spectrum}, "Microphones."}},
      .outputs = {{"out", {Domain::spectrum}, "The same microphones."}},
      .parameters = calibrate_parameters(),
      .factory = factory_of<Calibrate>(),
      .terms = {"calibration", "gain mismatch", "dead microphone", "polarity"}};
}

}  // namespace earfield
