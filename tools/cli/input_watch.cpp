#include "tools/cli/input_watch.h"

#include <numeric>

#include <sys/resource.h>

#include "engine/dsp/float_hygiene.h"

namespace earfield {
namespace {

constexpr double kExcerptSeconds = 1.5;
/// One stretch of a room's noise can misfit a true geometry, so it takes so many in a row.
constexpr int kMisfitsForAlarm = 2;
/// Once the geometry has fitted, it is tried this seldom.
constexpr double kSecondsBetweenFits = 10;
constexpr double kSilentSeconds = 3;
constexpr int kLowestPriority = 19;

}  // namespace

PluggedArray PluggedArray::of(const Plan& plan) {
  std::map<const Edge*, std::vector<int>> origins;
  std::vector<int>& all = origins[plan.input.get()];
  all.resize(plan.input->stream().size());
  std::iota(all.begin(), all.end(), 0);
  for (const auto& step : plan.steps) {
    const auto from = origins.find(step->inputs()[0].get());
    if (from == origins.end() || step->scenery().picked.empty()) continue;
    const Edge& out = *step->outputs()[0];
    std::vector<int>& channels = origins[&out];
    for (const int picked : step->scenery().picked) channels.push_back(from->second[picked]);
    if (!out.stream().all(Channel::Role::microphone)) continue;
    PluggedArray array{{}, channels, {}, plan.environment.speed_of_sound};
    for (const Channel& channel : out.stream().channels) {
      array.microphones.push_back(channel.microphone);
      array.numbers.push_back(channel.index + 1);
    }
    return array;
  }
  return {};
}

/// What is known of one array.
class InputWatch::Inspection {
 public:
  Inspection(PluggedArray plugged, int channels, int rate)
      : array(std::move(plugged)),
        rate_(rate),
        health_(MicArray(array.microphones, array.speed_of_sound), array.channels, rate),
        excerpt_(channels, static_cast<int>(kExcerptSeconds * rate)) {}

  int block() const { return health_.block(); }

  void add(ConstRows sound) {
    health_.add(sound);
    const bool is_silent = std::ranges::all_of(
        array.channels, [&](int channel) { return peak_of(sound.slice(channel, 1)) == 0; });
    silent_frames_ = is_silent ? silent_frames_ + sound.width : 0;
    if (trial_.valid() && trial_.wait_for(std::chrono::seconds(0)) == std::future_status::ready)
      judge(trial_.get());
    resting_frames_ = std::max(resting_frames_ - sound.width, 0);
    if (resting_frames_ > 0 || is_silent) return;
    if (kept_ + sound.width <= excerpt_.width()) {
      for (int c = 0; c < sound.count; ++c) std::ranges::copy(sound.row(c), excerpt_[c] + kept_);
      kept_ += sound.width;
    } else if (!trial_.valid()) {
      start_trial();
    }
  }

  bool is_silent() const { return static_cast<double>(silent_frames_) > kSilentSeconds * rate_; }
  const std::optional<Alarm>& misfit() const { return misfit_; }

  std::vector<Alarm> faults() const {
    std::vector<Alarm> alarms;
    for (int m = 0; m < std::ssize(array.numbers); ++m) {
      const auto [fault, lasts, seconds, gain] = health_.calibrator().finding(m);
      if (fault == Fault::none) continue;
      alarms.push_back({alarm_label(fault, array.numbers[m]),
                        fmt::format("microphone {} {}; no 'calibrate' node mends it",
                                    array.numbers[m], symptom_of(fault, gain)),
                        lasts});
    }
    return alarms;
  }

  const PluggedArray array;

 private:
  void start_trial() {
    const auto is_faulty = [this](int m) {
      const Calibrator::Finding& finding = health_.calibrator().finding(m);
      return finding.lasts && is_left_out(finding.fault);
    };
    ArrayHealth::SoundPart part = health_.sound_part(
        first_frames(excerpt_.rows(), std::exchange(kept_, 0)).rows(), is_faulty);
    if (!part.tells_directions()) return;
    for (int& number : part.numbers) number = array.numbers[number - 1];
    trial_ = std::async(std::launch::async, [part = std::move(part), this] {
      return take_bearings(part.sound.rows(), rate_,
                           MicArray(part.microphones, array.speed_of_sound), part.numbers);
    });
  }

  void judge(const Bearings& bearings) {
    if (bearings.moments < Bearings::kFewestMoments || bearings.verdict == Bearings::Verdict::tonal)
      return;
    if (bearings.verdict != Bearings::Verdict::misfits) {
      misfits_ = kept_ = 0;
      if (misfit_) misfit_->lasts = false;
      resting_frames_ = static_cast<int>(kSecondsBetweenFits * rate_);
    } else if (++misfits_ >= kMisfitsForAlarm) {
      misfit_ = {"WRONG GEOMETRY",
                 "the array's geometry does not fit the sound" +
                     (bearings.better.empty() ? "; check the order of the channels, and the units"
                                              : ", which fits far better " + bearings.better)};
    }
  }

  int rate_;
  ArrayHealth health_;
  std::int64_t silent_frames_ = 0;
  RowBuffer excerpt_;
  int kept_ = 0;
  int resting_frames_ = 0;
  int misfits_ = 0;
  std::optional<Alarm> misfit_;
  /// Last, since its end waits for the thread that reads the rest.
  std::future<Bearings> trial_;
};

InputWatch::InputWatch(Rig& rig)
    : feed_(rig.inspection_feed()),
      rate_(rig.rate()),
      is_device_(rig.played_file() == nullptr),
      thread_([this](const std::stop_token& stop) { listen(stop); }) {}

void InputWatch::follow(const Plan& plan) {
  graph_mends_ = std::ranges::any_of(plan.steps, [](const auto& step) {
    return step->type().name == "calibrate" &&
           (step->arguments().flag("mend") || step->arguments().has("gains"));
  });
  PluggedArray array = PluggedArray::of(plan);
  const std::lock_guard lock(mutex_);
  array_ = std::move(array);
}

std::vector<Alarm> InputWatch::alarms() const {
  const std::lock_guard lock(mutex_);
  std::vector<Alarm> all = others_;
  if (!graph_mends_) all.insert(all.begin(), faults_.begin(), faults_.end());
  return all;
}

void InputWatch::listen(const std::stop_token& stop) {
  // On Linux this is for the calling thread, and those that it starts.
  setpriority(PRIO_PROCESS, 0, kLowestPriority);
  const FlushDenormals flush;
  std::optional<Inspection> inspection;
  RowBuffer block(feed_.channels(), rate_ / 50);
  while (feed_.await(block.rows(), stop, std::chrono::milliseconds(40))) {
    zero_wild_values(block.rows(), kLargestSample);
    std::vector<Alarm> faults;
    std::vector<Alarm> others;
    if (inspection) {
      inspection->add(block.rows());
      faults = inspection->faults();
      if (inspection->misfit()) others.push_back(*inspection->misfit());
      if (is_device_ && inspection->is_silent())
        others.push_back({"NO INPUT", "every microphone is silent; check the input and its mute"});
    }
    std::unique_lock lock(mutex_);
    faults_ = std::move(faults);
    others_ = std::move(others);
    if (inspection ? inspection->array == array_ : array_.channels.empty()) continue;
    PluggedArray array = array_;
    lock.unlock();
    inspection.reset();
    if (array.channels.empty()) continue;
    inspection.emplace(std::move(array), feed_.channels(), rate_);
    block = RowBuffer(feed_.channels(), inspection->block());
  }
}

}  // namespace earfield
