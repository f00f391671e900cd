#pragma once

#include <optional>
#include <string_view>

#include "engine/space/mic_array.h"

namespace earfield {

/// A format of Ambisonics, taken as an array of coincident microphones.
class AmbisonicFormat {
 public:
  /// "ambix" or "fuma".
  static std::optional<AmbisonicFormat> named(std::string_view name);

  /// The numbers of channels that it may have, in rising order.
  std::vector<int> sizes() const;
  /// The greatest of those within `channels`, and at least the first order's.
  int size_within(int channels) const;
  /// `size` is one of `sizes()`.
  std::vector<Microphone> microphones(int size) const;

 private:
  explicit AmbisonicFormat(bool fuma) : fuma_(fuma) {}

  bool fuma_;
};

}  // namespace earfield
