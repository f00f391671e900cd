#pragma once

#include <array>
#include <atomic>
#include <cmath>
#include <cstdint>

namespace earfield {

/// How much of each period the callback took, as a histogram with steps of 1%.
class LoadMeter {
 public:
  /// The audio thread.
  void add(double load) noexcept {
    const double steps = std::ceil(std::log(std::max(load, kLeast) / kLeast) / kLogStep);
    counts_[static_cast<int>(std::min(steps, kBins - 1.0))].fetch_add(1, std::memory_order_relaxed);
    total_.store(total_.load(std::memory_order_relaxed) + load, std::memory_order_relaxed);
    if (load > recent_peak_.load(std::memory_order_relaxed))
      recent_peak_.store(load, std::memory_order_relaxed);
  }

  /// The highest since the last call.
  double take_peak() { return recent_peak_.exchange(0); }

  std::int64_t count() const {
    std::int64_t total = 0;
    for (const auto& count : counts_) total += count;
    return total;
  }

  /// 0 before the first.
  double mean() const { return total_ / std::max(1.0, static_cast<double>(count())); }

  /// The load that this fraction of callbacks did not exceed, rounded up; 0 before the first.
  double quantile(double fraction) const {
    double wanted = fraction * static_cast<double>(count());
    for (int bin = 0; bin < kBins && wanted > 0; ++bin) {
      wanted -= static_cast<double>(counts_[bin]);
      if (wanted <= 0) return kLeast * std::exp(bin * kLogStep);
    }
    return 0;
  }

 private:
  static constexpr double kLeast = 1e-4;
  static constexpr double kLogStep = 0.01;
  static constexpr int kBins = 1600;

  std::array<std::atomic<std::int64_t>, kBins> counts_{};
  std::atomic<double> recent_peak_ = 0;
  std::atomic<double> total_ = 0;
};

}  // namespace earfield
