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

void register_ratio(const std::string& name,
                    const std::function<std::function<double()>()>& prepare) {
  const auto run = [=](benchmark::State& state) {
    try {
      const auto measure = prepare();
      std::vector<double> ratios;
      while (state.KeepRunning()) ratios.push_back(measure());
      std::ranges::sort(ratios);
      state.counters["ratio"] = ratios[ratios.size() / 2];
    } catch (const std::exception& error) {
      state.SkipWithError(error.what());
    }
  };
  benchmark::RegisterBenchmark(name.c_str(), run)->Unit(benchmark::kMillisecond)->UseRealTime();
}

void against_clock(const std::string& name, double seconds, const Workload& workload) {
  register_ratio(name,
                 [=] { return [=, work = workload()] { return seconds / seconds_of(work); }; });
}

void compare(const std::string& name, const Workload& numerator, const Workload& denominator,
             const std::function<void()>& before_each) {
  register_ratio(name, [=] {
    return [=, first = numerator(), second = denominator()] {
      before_each();
      const double seconds = seconds_of(first);
      before_each();
      return seconds / seconds_of(second);
    };
  });
}

}  // namespace earfield
