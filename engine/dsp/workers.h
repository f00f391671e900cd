#pragma once

#include <cstdint>

namespace earfield {

/// Spreads independent items (channels, beams, sources) over threads. This base class has none,
/// and runs them in turn.
class Workers {
 public:
  /// The body of a loop.
  struct Job {
    void (*run)(const void* context, int item, int lane);
    const void* context;
    int items;
    std::int64_t flops;
  };

  Workers() = default;
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  virtual ~Workers() = default;

  /// How many items can be under way at once; a caller keeps scratch memory for each lane.
  int lanes() const { return lanes_; }

  /// Calls `work(item, lane)` for every item and returns when all are done. The result must not
  /// depend on the lane. `flops`, a rough count for one item, decides whether threads would pay.
  template <class Work>
  void for_each(int items, std::int64_t flops, const Work& work) {
    if (lanes_ == 1 || items == 1 || items * flops < least_flops_) {
      for (int item = 0; item < items; ++item) work(item, 0);
      return;
    }
    const auto run = [](const void* context, int item, int lane) {
      (*static_cast<const Work*>(context))(item, lane);
    };
    spread({run, &work, items, items * flops});
  }

  /// Shared by all callers that want no threads.
  static Workers& none() { return none_; }

 protected:
  Workers(int lanes, std::int64_t least_flops) : lanes_(lanes), least_flops_(least_flops) {}

  /// Runs every item, with no two at once in one lane.
  virtual void spread(Job job) {
    for (int item = 0; item < job.items; ++item) job.run(job.context, item, 0);
  }

 private:
  static Workers none_;
  int lanes_ = 1;
  std::int64_t least_flops_ = 0;
};

inline Workers Workers::none_;

}  // namespace earfield
