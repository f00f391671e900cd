#include "engine/dsp/long_convolver.h"

#include "faust/kernels.h"

namespace earfield {
namespace {

constexpr int kBlockGrowth = 4;
constexpr int kLongestBlock = 16384;
/// For each sample of a block: its transform, and one partition's products.
constexpr double kTransformFlops = 50;
constexpr double kProductFlops = 8;

/// Longer blocks cost less, but a transform cannot be split. So none may be more than half the
/// work of a tick.
int longest_block(int taps, const LongConvolver::Shape& shape) {
  const double transforms = kTransformFlops * (shape.inputs + shape.outputs);
  const double products = kProductFlops * static_cast<double>(shape.routes.size());
  double flops_a_sample = transforms;
  int block = shape.tick;
  for (int next = kBlockGrowth * block; next <= kLongestBlock && taps > 4 * next;
       next *= kBlockGrowth) {
    flops_a_sample += transforms + products * (2 * kBlockGrowth - (block == shape.tick ? 0 : 2));
    const double last = products * (static_cast<double>(taps) / next - 2);
    if (2 * kTransformFlops * next > (flops_a_sample + last) * shape.tick) break;
    block = next;
  }
  return block;
}

}  // namespace

LongConvolver::LongConvolver(ConstRows filters, const Shape& shape) {
  const int longest = longest_block(filters.width, shape);
  for (int block = shape.tick; block <= longest; block *= kBlockGrowth)
    stages_.emplace_back(filters, block == longest ? filters.width : 2 * kBlockGrowth * block,
                         block, shape);
  ticks_in_cycle_ = longest / shape.tick;
}

void LongConvolver::process(ConstRows in, Rows out) noexcept {
  out.clear();
  for (Stage& stage : stages_) stage.process(in, out);
}

double LongConvolver::peak_load() const {
  double peak = 0;
  double total = 0;
  for (int tick = 0; tick < ticks_in_cycle_; ++tick) {
    double flops = 0;
    for (const Stage& stage : stages_) flops += stage.flops_in_tick(tick);
    peak = std::max(peak, flops);
    total += flops;
  }
  return peak * ticks_in_cycle_ / total;
}

LongConvolver::Stage::Stage(ConstRows filters, int end_tap, int block, const Shape& shape)
    : block_(block),
      lag_(block == shape.tick ? 0 : 1),
      partitions_((end_tap + block - 1) / block - 2 * lag_),
      fft_(2 * block),
      filters_({1, filters.count, partitions_ * block, block}),
      samples_(3 * shape.inputs, block),
      history_(2 * shape.inputs * partitions_, fft_.width()),
      sum_(2 * fft_.width()),
      results_(2 * shape.outputs, block),
      tasks_(block / shape.tick) {
  for (int filter = 0; filter < filters.count; ++filter)
    filters_.set(filter, 0, filters.row(filter).first(end_tap).subspan(2 * lag_ * block), fft_);
  schedule(shape);
}

double LongConvolver::Stage::flops_of(const Task& task) const {
  return block_ *
         (task.kind == Task::Kind::accumulate ? kProductFlops * task.count : kTransformFlops);
}

double LongConvolver::Stage::flops_in_tick(int tick) const {
  double flops = 0;
  for (const Task& task : tasks_[tick % tasks_.size()]) flops += flops_of(task);
  return flops;
}

void LongConvolver::Stage::schedule(const Shape& shape) {
  using enum Task::Kind;
  std::vector<Task> all;
  all.reserve(shape.inputs + shape.outputs + shape.routes.size() * partitions_);
  for (int input = 0; input < shape.inputs; ++input) all.push_back({forward, {.input = input}});
  for (auto route = shape.routes.begin(); route != shape.routes.end(); ++route) {
    for (int p = 0; p < partitions_; ++p) all.push_back({accumulate, *route, p});
    if (route + 1 == shape.routes.end() || route[1].output != route->output)
      all.push_back({inverse, *route});
  }
  double total = 0;
  for (const Task& task : all) total += flops_of(task);
  double done = 0;
  for (const Task& task : all) {
    const double middle = (done + flops_of(task) / 2) / total;
    std::vector<Task>& own =
        tasks_[static_cast<std::size_t>(middle * static_cast<double>(tasks_.size()))];
    if (task.first > 0 && !own.empty()) {
      ++own.back().count;
    } else {
      own.push_back(task);
    }
    done += flops_of(task);
  }
}

void LongConvolver::Stage::run(const Task& task) noexcept {
  const auto& [input, output, filter] = task.route;
  const std::int64_t block = period_ - lag_;
  const int newest = partitions_ - 1 - static_cast<int>(block % partitions_);
  const Rows history = history_.rows().slice(2 * input * partitions_, 2 * partitions_);
  switch (task.kind) {
    case Task::Kind::forward:
      std::copy_n(samples_[3 * input + (block - 1) % 3], block_, fft_.samples());
      std::copy_n(samples_[3 * input + block % 3], block_, fft_.samples() + block_);
      return fft_.forward(history.re(newest));
    case Task::Kind::accumulate:
      for (int p = task.first, end = p + task.count; p < end;) {
        const int slot = (newest + p) % partitions_;
        const int terms = std::min(end - p, partitions_ - slot);
        kernels().complex_dot_add(filters_.partition(filter, p), history.re(slot), terms,
                                  sum_.data(), history.width);
        p += terms;
      }
      return;
    case Task::Kind::inverse:
      fft_.inverse(sum_.data());
      std::copy_n(fft_.samples() + block_, block_, results_[2 * output + (period_ + lag_) % 2]);
      std::ranges::fill(sum_, 0.0F);
  }
}

void LongConvolver::Stage::process(ConstRows in, Rows out) noexcept {
  const int offset = phase_ * in.width;
  for (int c = 0; c < in.count; ++c)
    std::copy_n(in[c], in.width, samples_[3 * c + period_ % 3] + offset);
  for (const Task& task : tasks_[phase_]) run(task);
  const float one = 1;
  for (int c = 0; c < out.count; ++c)
    kernels().weighted_add(results_[2 * c + period_ % 2] + offset, 0, &one, 1, out[c], out.width);
  if (++phase_ < std::ssize(tasks_)) return;
  phase_ = 0;
  ++period_;
}

}  // namespace earfield
