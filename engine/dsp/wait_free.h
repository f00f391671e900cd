#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <span>
#include <vector>

namespace earfield {

// Ways between one writing thread and one reading thread, on which neither ever waits.

/// A queue of fixed size.
template <class T>
class Ring {
 public:
  explicit Ring(std::size_t capacity) : items_(capacity) {}

  std::size_t size() const {
    return written_.load(std::memory_order_acquire) - read_.load(std::memory_order_acquire);
  }
  std::size_t room() const { return items_.size() - size(); }

  /// All of `items` or, if there is no room, none.
  bool push(std::span<const T> items) noexcept {
    if (items.size() > room()) return false;
    const std::size_t start = written_.load(std::memory_order_relaxed);
    const std::size_t first = std::min(items.size(), items_.size() - start % items_.size());
    std::ranges::copy(items.first(first), items_.begin() + start % items_.size());
    std::ranges::copy(items.subspan(first), items_.begin());
    written_.store(start + items.size(), std::memory_order_release);
    return true;
  }

  /// Fills `items` or, if there are too few, takes none.
  bool pop(std::span<T> items) noexcept {
    if (items.size() > size()) return false;
    const std::size_t start = read_.load(std::memory_order_relaxed);
    const std::size_t first = std::min(items.size(), items_.size() - start % items_.size());
    std::copy_n(items_.begin() + start % items_.size(), first, items.begin());
    std::copy_n(items_.begin(), items.size() - first, items.begin() + first);
    read_.store(start + items.size(), std::memory_order_release);
    return true;
  }

  /// For the reader: takes all, and gives none.
  void clear() noexcept {
    read_.store(written_.load(std::memory_order_acquire), std::memory_order_release);
  }

 private:
  std::vector<T> items_;
  std::atomic<std::size_t> written_ = 0;
  std::atomic<std::size_t> read_ = 0;
};

/// The newest of a series of values: a triple buffer.
template <class T>
class Latest {
 public:
  explicit Latest(const T& initial = {}) : slots_{initial, initial, initial} {}

  void write(const T& value) {
    slots_[writing_] = value;
    writing_ = between_.exchange(writing_ | kFresh, std::memory_order_acq_rel) & ~kFresh;
  }

  /// Valid until the next read.
  const T& read() noexcept {
    if ((between_.load(std::memory_order_relaxed) & kFresh) != 0) {
      reading_ = between_.exchange(reading_, std::memory_order_acq_rel) & ~kFresh;
    }
    return slots_[reading_];
  }

 private:
  static constexpr int kFresh = 4;

  std::array<T, 3> slots_;
  int writing_ = 0;
  int reading_ = 1;
  std::atomic<int> between_ = 2;
};

}  // namespace earfield
