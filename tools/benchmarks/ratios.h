#pragma once

#include <functional>
#include <string>

namespace earfield {

/// Makes ready whatever a benchmark needs, and returns the work to be timed.
using Workload = std::function<std::function<void()>()>;

/// Registers a benchmark whose `ratio` is the median of what a prepared function returns.
void register_ratio(const std::string& name,
                    const std::function<std::function<double()>()>& prepare);

/// Registers a benchmark that runs two workloads by turns, so that both meet the same machine.
/// Its `ratio` is the median of the first's time over the second's.
void compare(
    const std::string& name, const Workload& numerator, const Workload& denominator,
    const std::function<void()>& before_each = [] {});

/// Registers a benchmark whose `ratio` is how many times the work fits into `seconds`.
void against_clock(const std::string& name, double seconds, const Workload& workload);

void register_kernel_benchmarks();
void register_xtc_benchmarks();
void register_graph_benchmarks();
void register_process_benchmarks();
void register_zita_benchmarks();
void register_separation_benchmarks();
void register_helper_benchmarks();
void register_own_node_benchmarks();

}  // namespace earfield
