#include "tools/benchmarks/ratios.h"

#include <algorithm>
#include <chrono>
#include <vector>

#include <benchmark/benchmark.h>

namespace earfield {
namespace {

double seconds_of(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

void compare(const std::string& name, const Workload& numerator, const Workload& denominator,
             const std::function<void()>& before_each) {
  benchmark::RegisterBenchmark(name.c_str(),
                               [=](benchmark::State& state) {
                                 const auto first = numerator();
                                 const auto second = denominator();
                                 std::vector<double> ratios;
                                 while (state.KeepRunning()) {
                                   before_each();
                                   const double seconds = seconds_of(first);
                                   before_each();
                                   ratios.push_back(seconds / seconds_of(second));
                                 }
                                 std::ranges::sort(ratios);
                                 state.counters["ratio"] = ratios[ratios.size() / 2];
                               })
      ->Unit(benchmark::kMillisecond)
      ->UseRealTime();
}

}  // namespace earfield
