#include "nodes/field/design_cache.h"

namespace earfield {
namespace {

/// Memory is taken only as points are visited.
constexpr double kMostCachedBytes = 16e6;
constexpr int kFewestCached = 16;
constexpr int kMostCached = 512;

}  // namespace

DesignCache::DesignCache(Design design, Threads* threads)
    : design_(std::move(design)),
      job_([this] { design_(next_.point->orientation(), next_.filters); }, threads) {
  Entry at_rest{LatticePoint(), {}, ++uses_};
  design_({}, at_rest.filters);
  const double fitting = kMostCachedBytes / sizeof(float) / at_rest.filters.rows().size();
  entries_.resize(std::clamp(static_cast<int>(fitting), kFewestCached, kMostCached));
  entries_[0] = std::move(at_rest);
}

void DesignCache::collect() noexcept {
  if (!job_.collect()) return;
  next_.last_use = ++uses_;
  newest_ = *next_.point;
  std::swap(next_, *std::ranges::min_element(entries_, {}, &Entry::last_use));
}

DesignCache::Entry* DesignCache::find(LatticePoint point) noexcept {
  collect();
  // They are filled from the front.
  for (Entry& entry : entries_) {
    if (!entry.point) break;
    if (*entry.point == point) return &entry;
  }
  return nullptr;
}

const ComplexBinMatrix* DesignCache::at(LatticePoint point) noexcept {
  Entry* entry = find(point);
  if (entry == nullptr && job_.idle()) {
    next_.point = point;
    job_.start();
    entry = find(point);
  }
  if (entry == nullptr) return nullptr;
  entry->last_use = ++uses_;
  return &entry->filters;
}

}  // namespace earfield
