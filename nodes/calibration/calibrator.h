#pragma once

#include <optional>

#include "nodes/calibration/gain_balance.h"
#include "nodes/calibration/symptoms.h"

namespace earfield {

/// Follows the health of an array's microphones through a take. For each it keeps a correction of
/// gain and polarity, says whether to use it in this frame, and names a fault that has lasted.
class Calibrator {
 public:
  struct Options {
    /// Whether to learn the gains.
    bool balance = true;
    /// Whether to look for faults.
    bool mend = true;
    /// Signed amplitudes to start from; empty for ones.
    std::vector<float> gains;
  };

  /// The last fault that a microphone has shown.
  struct Finding {
    Fault fault = Fault::none;
    bool lasts = false;
    /// When it first showed.
    float seconds = 0;
    /// The correction that was learnt for it; 1 if the gains are fixed.
    float gain = 1;
  };

  Calibrator(const MicArray& array, const Framing& framing, double rate, Options options);

  /// False if there is nothing to learn or to look for, as in Ambisonics.
  bool active() const { return symptoms_.has_value(); }
  void observe(ConstRows spectra) noexcept;
  /// Whether it has heard enough to tell the gains, and so much that more would add little.
  bool knows_gains() const;
  bool settled() const;
  /// Goes back to the start of a take, with what it has learnt of that start.
  void rewind();
  /// Whether it has found a fault, or gains that are worth correcting.
  bool corrects() const;

  /// Signed amplitudes.
  const std::vector<float>& gains() const { return gains_; }
  /// The bins, from the first, in which each microphone is not to be used in this frame.
  const std::vector<int>& bad_bins() const { return bad_bins_; }
  /// For a frame that has had `gains()` applied.
  void remove_offsets(Rows spectra) const noexcept;
  const Finding& finding(int microphone) const { return records_[microphone].finding; }

 private:
  struct Record {
    /// Seconds for which the correction of its gain has been a fault's.
    float off_gain = 0;
    /// Seconds for which each symptom has shown, less some of those for which it has not.
    std::array<float, kFaults> suspicion{};
    /// Until these times it is left out, its bass is, and its past levels are let go.
    double out_until = 0;
    double humming_until = 0;
    double changing_until = 0;
    float polarity = 1;
    Finding finding;
  };

  void weigh(int microphone, Fault symptom) noexcept;
  void follow_gain(int microphone, Fault symptom) noexcept;
  void leave_out(Record& record, Fault symptom) const noexcept;
  void name(int microphone) noexcept;

  Options options_;
  std::optional<Symptoms> symptoms_;
  std::vector<GainBalance> balances_;
  float frame_seconds_;
  double seconds_ = 0;
  std::vector<Record> records_;
  /// The learnt part of the gains.
  std::vector<float> learnt_;
  std::vector<float> gains_;
  int bins_;
  std::vector<int> bad_bins_;
  bool gain_changed_ = false;
};

}  // namespace earfield
