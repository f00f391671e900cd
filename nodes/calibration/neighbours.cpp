#include "nodes/calibration/neighbours.h"

namespace earfield {

std::vector<int> neighbours_of(const MicArray& array, int microphone) {
  // Farther apart, two microphones may rightly hear quite different levels.
  constexpr double kFarthestMetres = 0.45;
  const Microphone& own = array[microphone];
  // To the millimetre, so that rounding does not choose between equals.
  const auto apart = [&](int m) {
    return std::round(1000 * norm(array[m].position - own.position));
  };
  std::vector<int> others;
  for (int m = 0; m < array.size(); ++m) {
    if (m != microphone && array[m].group == own.group && apart(m) <= 1000 * kFarthestMetres)
      others.push_back(m);
  }
  std::ranges::stable_sort(others, {}, apart);
  others.resize(std::min<std::size_t>(others.size(), kMostNeighbours));
  return others;
}

}  // namespace earfield
