#pragma once

#include <algorithm>
#include <vector>

#include "engine/space/vec3.h"

namespace earfield {

inline Vec3 between(Vec3 a, Vec3 b, double fraction) { return a + fraction * (b - a); }

/// Values at given times, interpolated by `between` and held at both ends.
template <class T>
class Timeline {
 public:
  struct Key {
    double seconds;
    T value;
  };

  /// Times must not go backwards; two keys at one time make a jump.
  void add(double seconds, T value) { keys_.push_back({seconds, value}); }

  const std::vector<Key>& keys() const { return keys_; }
  bool moves() const { return keys_.size() > 1; }

  T at(double seconds) const noexcept {
    if (keys_.empty()) return {};
    const auto after = std::ranges::upper_bound(keys_, seconds, {}, &Key::seconds);
    if (after == keys_.begin()) return after->value;
    const Key& before = *(after - 1);
    if (after == keys_.end()) return before.value;
    return between(before.value, after->value,
                   (seconds - before.seconds) / (after->seconds - before.seconds));
  }

 private:
  std::vector<Key> keys_;
};

}  // namespace earfield
