#pragma once

#include <vector>

#include "engine/dsp/convolver.h"

namespace earfield {

/// Non-uniformly partitioned overlap-save convolution with no latency (Gardner 1995), for long
/// filters that never change. Later taps are cut into longer blocks, and the work of each block is
/// shared evenly among the ticks that pass before its result is due. It needs no thread.
class LongConvolver {
 public:
  /// An input reaches an output through a row of the filters.
  struct Route {
    int input;
    int output;
    int filter;
  };

  struct Shape {
    int inputs;
    int outputs;
    int tick;
    /// In the order of their outputs.
    std::vector<Route> routes;
  };

  LongConvolver(ConstRows filters, const Shape& shape);

  void process(ConstRows in, Rows out) noexcept;

  /// The estimated work of the busiest tick, over that of the mean one.
  double peak_load() const;

 private:
  /// The taps that have one length of block.
  class Stage {
   public:
    Stage(ConstRows filters, int end_tap, int block, const Shape& shape);

    /// Adds to `out`.
    void process(ConstRows in, Rows out) noexcept;
    double flops_in_tick(int tick) const;

   private:
    struct Task {
      enum class Kind { forward, accumulate, inverse };

      Kind kind;
      Route route;
      /// The partitions that it accumulates.
      int first = 0;
      int count = 1;
    };

    double flops_of(const Task& task) const;
    void schedule(const Shape& shape);
    void run(const Task& task) noexcept;

    int block_;
    /// 0 for the first stage, which does a block's work at once. The others take a block's time.
    int lag_;
    int partitions_;
    RealFft fft_;
    /// Each filter is an output of it, from one input.
    FilterMatrix filters_;
    /// For each input, its last three blocks, and a ring of spectra whose age grows upwards.
    RowBuffer samples_;
    RowBuffer history_;
    Floats sum_;
    /// For each output, the block that is being played and the one that is being made.
    RowBuffer results_;
    /// For each tick in a block.
    std::vector<std::vector<Task>> tasks_;
    int phase_ = 0;
    /// Counts blocks, from where no index goes below zero.
    std::int64_t period_ = 2;
  };

  std::vector<Stage> stages_;
  int ticks_in_cycle_;
};

}  // namespace earfield
