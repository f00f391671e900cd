#include "nodes/calibration/calibrator.h"

#include <map>
#include <numeric>
#include <utility>

namespace earfield {
namespace {

/// In a wider array, a near source is rightly louder at some microphones.
constexpr double kMostBalancedRadius = 0.25;
/// Corrections of 4.5 and -9 dB; smaller ones are made without a word. Damage lowers a microphone,
/// and one that is somewhat high is only of another make.
constexpr float kLowGain = 1.68F;
constexpr float kHighGain = 0.355F;
/// A symptom that shows for so long is a fault.
constexpr float kProofSeconds = 0.3F;
constexpr float kInversionSeconds = 0.15F;
constexpr float kChangeSeconds = 0.08F;
/// The time constant in which suspicion fades.
constexpr float kForgivenessSeconds = 3;

/// How long a microphone stays out after a symptom. Noise may show only in the pauses.
double seconds_out(Fault fault) {
  if (fault == Fault::none) return 0.04;
  return fault == Fault::dead ? 1 : 5;
}

}  // namespace

Calibrator::Calibrator(const MicArray& array, const Framing& framing, double rate, Options options)
    : options_(std::move(options)),
      frame_seconds_(static_cast<float>(framing.hop / rate)),
      records_(array.size()),
      learnt_(array.size(), 1),
      bins_(framing.bins()),
      bad_bins_(array.size()) {
  options_.gains.resize(array.size(), 1);
  gains_ = options_.gains;
  if (array.ambisonic() || (!options_.balance && !options_.mend)) return;
  symptoms_.emplace(array, framing, rate);
  std::map<int, std::vector<int>> groups;
  for (int m = 0; m < array.size() && options_.balance; ++m) groups[array[m].group].push_back(m);
  for (const auto& [group, members] : groups) {
    std::vector<Microphone> own;
    for (const int m : members) own.push_back(array[m]);
    const MicArray compact(own, array.speed_of_sound());
    if (compact.size() > 1 && compact.radius() <= kMostBalancedRadius)
      balances_.emplace_back(compact, members, symptoms_->bass_hertz(), rate / framing.hop);
  }
}

void Calibrator::follow_gain(int microphone, Fault symptom) noexcept {
  Record& record = records_[microphone];
  const bool off_level = symptom == Fault::low || symptom == Fault::high;
  if (off_level && record.suspicion[static_cast<int>(symptom)] > kChangeSeconds) {
    record.changing_until = seconds_ + GainBalance::kSureSeconds;
    gain_changed_ = gain_changed_ || (seconds_ > 2 * kAtStartSeconds && knows_gains());
    // Until its gain is known, a microphone that is high passes for a noisy one.
    if (options_.balance && symptom == Fault::high && is_left_out(record.finding.fault) &&
        record.finding.fault != Fault::dead)
      record = {.changing_until = record.changing_until, .polarity = record.polarity};
  }
  if (record.changing_until < seconds_ || symptoms_->telling_bass()[microphone] == 0) return;
  for (GainBalance& balance : balances_) balance.hasten(microphone);
}

// A first symptom leaves it out for a moment. The fault is named after the most frequent one.
void Calibrator::leave_out(Record& record, Fault symptom) const noexcept {
  const auto grave = std::span(record.suspicion).subspan(static_cast<int>(Fault::dead));
  const bool proven = is_left_out(symptom) && std::accumulate(grave.begin(), grave.end(), 0.0F) >
                                                  std::max(kProofSeconds, 3 * frame_seconds_);
  const auto fault = static_cast<Fault>(static_cast<int>(Fault::dead) +
                                        (std::ranges::max_element(grave) - grave.begin()));
  const auto extend = [&](Fault by, Fault as) {
    double& until = by == Fault::hum ? record.humming_until : record.out_until;
    until = std::max(until, seconds_ + seconds_out(as));
  };
  extend(symptom, Fault::none);
  if (!proven) return;
  extend(fault, fault);
  Finding& finding = record.finding;
  if (!is_left_out(finding.fault)) finding.seconds = static_cast<float>(seconds_) - kProofSeconds;
  finding.fault = fault;
  finding.lasts = true;
}

void Calibrator::weigh(int microphone, Fault symptom) noexcept {
  Record& record = records_[microphone];
  for (float& suspicion : record.suspicion)
    suspicion *= std::max(0.0F, 1 - frame_seconds_ / kForgivenessSeconds);
  float& suspicion = record.suspicion[static_cast<int>(symptom)];
  suspicion += frame_seconds_;
  follow_gain(microphone, symptom);
  if (!options_.mend || symptom < Fault::inverted) return;
  if (symptom == Fault::inverted && suspicion > kInversionSeconds) {
    record.polarity = -record.polarity;
    suspicion = 0;
  }
  leave_out(record, symptom);
}

void Calibrator::name(int microphone) noexcept {
  Record& record = records_[microphone];
  Finding& finding = record.finding;
  if (is_left_out(finding.fault) && finding.lasts && bad_bins_[microphone] > 0) return;
  const float gain = learnt_[microphone];
  const auto stays = [&](Fault off) {
    return !options_.balance && record.suspicion[static_cast<int>(off)] > kProofSeconds;
  };
  const Fault fault = record.polarity < 0                      ? Fault::inverted
                      : gain > kLowGain || stays(Fault::low)   ? Fault::low
                      : gain < kHighGain || stays(Fault::high) ? Fault::high
                                                               : Fault::none;
  record.off_gain = fault == Fault::none ? 0 : record.off_gain + frame_seconds_;
  finding.lasts = fault == Fault::inverted || record.off_gain > kProofSeconds;
  if (!finding.lasts) return;
  if (finding.fault != fault) {
    // A gain that never changed was wrong from the start, however long it took to learn.
    const bool from_start = fault != Fault::inverted && !gain_changed_;
    finding.seconds = from_start ? 0 : static_cast<float>(seconds_) - record.off_gain;
  }
  finding.fault = fault;
  finding.gain = gain;
}

void Calibrator::remove_offsets(Rows spectra) const noexcept {
  if (active()) symptoms_->offsets().remove(spectra, gains_);
}

void Calibrator::observe(ConstRows spectra) noexcept {
  if (!active()) return;
  seconds_ += frame_seconds_;
  symptoms_->examine(spectra, gains_);
  const int count = static_cast<int>(records_.size());
  for (int m = 0; m < count; ++m) weigh(m, symptoms_->of(m));
  for (GainBalance& balance : balances_) {
    balance.add(symptoms_->telling_bass());
    balance.write(learnt_);
  }
  for (int m = 0; m < count; ++m) {
    gains_[m] = options_.gains[m] * learnt_[m] * records_[m].polarity;
    bad_bins_[m] = records_[m].out_until > seconds_       ? bins_
                   : records_[m].humming_until > seconds_ ? symptoms_->bass_end()
                                                          : 0;
    name(m);
  }
}

bool Calibrator::knows_gains() const {
  return std::ranges::any_of(balances_, [](const GainBalance& balance) {
    return balance.seconds() >= GainBalance::kSureSeconds;
  });
}

bool Calibrator::settled() const {
  constexpr double kEnoughSeconds = 4;
  // What comes after a change says nothing of the start.
  if (gain_changed_) return true;
  return seconds_ > kEnoughSeconds &&
         std::ranges::all_of(balances_, [](const GainBalance& balance) {
           return balance.seconds() > kEnoughSeconds;
         });
}

bool Calibrator::corrects() const {
  // A tenth of a decibel.
  return std::ranges::any_of(learnt_, [](float gain) { return std::abs(gain - 1) > 0.012F; }) ||
         std::ranges::any_of(records_,
                             [](const Record& r) { return r.finding.fault != Fault::none; });
}

void Calibrator::rewind() {
  symptoms_->forget();
  seconds_ = 0;
  gain_changed_ = false;
  for (Record& record : records_) {
    const Record learnt = std::exchange(record, {});
    const Fault fault = learnt.finding.fault;
    if (fault == Fault::none || learnt.finding.seconds >= kAtStartSeconds) continue;
    record = {.off_gain = learnt.off_gain,
              .suspicion = learnt.suspicion,
              .polarity = fault == Fault::inverted ? -1 : learnt.polarity,
              .finding = {fault, true, 0, learnt.finding.gain}};
    if (is_left_out(fault))
      (fault == Fault::hum ? record.humming_until : record.out_until) = seconds_out(fault);
  }
}

}  // namespace earfield
