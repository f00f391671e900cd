#pragma once

#include <functional>

#include "nodes/calibration/calibrator.h"

namespace earfield {

/// Watches a recording go by as the `calibrate` node would, for microphones unlike the others.
class ArrayHealth {
 public:
  /// `channels` has the recording's channel for each microphone.
  ArrayHealth(const MicArray& array, std::vector<int> channels, double rate);

  /// The width of every block.
  int block() const { return framing_.hop; }
  void add(ConstRows recording);

  const Calibrator& calibrator() const { return calibrator_; }

  /// One compact array: the working microphones of the first group, and their sound, corrected.
  struct SoundPart {
    std::vector<Microphone> microphones;
    /// From 1, among all.
    std::vector<int> numbers;
    RowBuffer sound;

    /// Whether there are three or more, within a metre of their middle.
    bool tells_directions() const {
      return microphones.size() >= 3 && MicArray(microphones).radius() <= 1;
    }
  };
  /// `is_faulty` is asked of each microphone, from 0.
  SoundPart sound_part(ConstRows recording, const std::function<bool(int)>& is_faulty) const;

 private:
  MicArray array_;
  Framing framing_;
  std::vector<int> channels_;
  Analysis analysis_;
  Calibrator calibrator_;
  RowBuffer samples_;
  RowBuffer spectra_;
  std::int64_t blocks_ = 0;
};

}  // namespace earfield
