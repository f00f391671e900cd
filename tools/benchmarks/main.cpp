#include <benchmark/benchmark.h>

#include "tools/benchmarks/ratios.h"

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  earfield::register_kernel_benchmarks();
  earfield::register_helper_benchmarks();
  earfield::register_graph_benchmarks();
  earfield::register_zita_benchmarks();
  earfield::register_process_benchmarks();
  earfield::register_separation_benchmarks();
  earfield::register_xtc_benchmarks();
  earfield::register_own_node_benchmarks();
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
