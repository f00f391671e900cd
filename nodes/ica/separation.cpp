#include "nodes/ica/separation.h"

#include <utility>

#include "nodes/ica/separation_steps.h"
#include "nodes/ica/source_order.h"

namespace earfield {

void Separation::select(const std::vector<int>& order) {
  const auto reorder = [&](auto& values) {
    const auto before = std::exchange(values, {});
    for (const int index : order) values.push_back(before[index]);
  };
  if (!places.empty()) reorder(places);
  reorder(energies);
  for (Eigen::MatrixXcf& rows : filters) rows = rows(order, Eigen::all).eval();
}

std::vector<int> dead_microphones(const Spectrogram& microphones) {
  const std::vector<double> energies = energies_of(microphones);
  const double least = 1e-4 * std::ranges::max(energies);
  std::vector<int> dead;
  for (int m = 0; m < microphones.channels(); ++m) {
    if (energies[m] < least) dead.push_back(m);
  }
  return dead;
}

int living_microphone(int wanted, const std::vector<int>& dead) {
  if (std::ranges::count(dead, wanted) == 0) return wanted;
  int first = 0;
  while (std::ranges::count(dead, first) > 0) ++first;
  return first;
}

Separation separate(const Spectrogram& microphones, const SeparationOptions& options,
                    Workers& workers, const Separation* previous) {
  SeparationSteps steps(microphones, options, workers);
  options.progress(0.25);
  steps.demix(options, workers, previous);
  // ILRMA and AuxIVA can settle with a whole band of two sources swapped.
  if (options.method != SeparationOptions::Method::fdica && !options.start_located &&
      options.iterations > 0)
    steps.align(SeparationSteps::kAlignedBandHertz, options, workers);
  if (options.grouping == SeparationOptions::Grouping::k_means) steps.cluster(options, workers);
  if (options.geometry) steps.locate(options, workers);
  return steps.project(options, workers, previous);
}

}  // namespace earfield
