#pragma once

#include <algorithm>
#include <array>

#include "engine/space/mic_array.h"

namespace earfield {

constexpr int kMostNeighbours = 8;

/// The others of its group that a microphone can be compared with, the nearest first.
std::vector<int> neighbours_of(const MicArray& array, int microphone);

/// A value from each of a microphone's neighbours, kept in order without allocating.
class Ranking {
 public:
  void add(float value) noexcept {
    int place = size_++;
    for (; place > 0 && values_[place - 1] > value; --place) values_[place] = values_[place - 1];
    values_[place] = value;
  }

  int size() const { return size_; }
  float least() const { return values_[0]; }
  float most() const { return values_[std::max(0, size_ - 1)]; }
  /// Of two in the middle, the greater.
  float median() const { return values_[size_ / 2]; }
  /// The greatest that a strict majority reaches, of these and the microphone itself; else 0.
  float majority() const { return size_ < 2 ? 0 : values_[size_ - (size_ + 1) / 2 - 1]; }
  /// High, but not set by a single faulty microphone.
  float second_most() const { return values_[std::max(0, size_ - 2)]; }

 private:
  std::array<float, kMostNeighbours> values_{};
  int size_ = 0;
};

}  // namespace earfield
