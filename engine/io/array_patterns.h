#pragma once

#include <map>

#include "engine/io/table.h"
#include "engine/space/mic_array.h"

namespace earfield {

/// Reads the `pattern` and `size` of each row. Microphones that are alike share one directivity.
class ArrayPatterns {
 public:
  ArrayPatterns(const Table& table, File array, Warn warn)
      : table_(table), array_(std::move(array)), warn_(std::move(warn)) {}

  std::shared_ptr<const Directivity> of_row(Vec3 position);

  /// Measurements and Ambisonics describe the whole array, once all its rows are known. A single
  /// row of Ambisonics stands for as many as fit in `channels`.
  void complete(std::vector<Microphone>& microphones, int channels) const;

 private:
  std::shared_ptr<const Directivity> make(const std::string& pattern, double size);

  const Table& table_;
  File array_;
  Warn warn_;
  /// A pattern that describes all the microphones together.
  std::string whole_;
  int rows_of_whole_ = 0;
  std::map<std::pair<std::string, double>, std::shared_ptr<const Directivity>> made_;
};

}  // namespace earfield
