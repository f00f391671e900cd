#pragma once

#include <functional>

#include "engine/dsp/bin_matrix.h"
#include "nodes/ica/geometry.h"
#include "nodes/ica/per_bin.h"

namespace earfield {

/// A choice for each step of a separation.
struct SeparationOptions {
  enum class Method { ilrma, auxiva, fdica };
  enum class Grouping { none, k_means };
  enum class Location { srp_phat, centroid };
  /// Whose hearing of a source an output gives.
  enum class Projection { microphone, nearest, average };

  static constexpr int kMostEstimated = 16;

  /// The sources and the background.
  int most_components(int microphones) const {
    if (keep_microphones) return microphones;
    return std::min(microphones,
                    (sources > 0 ? sources : kMostEstimated) + std::max(1, background));
  }

  /// 0 to estimate it.
  int sources = 0;
  /// For that estimate: how many were told apart by their delays.
  std::optional<int> heard_apart;
  /// Components kept beyond the sources, as background.
  int background = 0;
  /// Leaves out the subspace step: every microphone is then a component.
  bool keep_microphones = false;
  bool start_located = false;
  Method method = Method::ilrma;
  int iterations = 0;
  int bases = 0;
  Grouping grouping = Grouping::none;
  /// 0 for as many as the sources.
  int clusters = 0;
  Location location = Location::srp_phat;
  Projection projection = Projection::microphone;
  int microphone = 0;
  /// Of an output, for any one principal component; 0 for no limit.
  float most_gain = 0;
  unsigned seed = 0;
  double bin_hertz = 0;
  std::optional<Geometry> geometry;
  /// Is told the fraction done.
  std::function<void(double)> progress = [](double /*done*/) {};
};

struct Separation {
  /// From the microphones to the outputs.
  PerBin filters;
  /// From the microphones to all components, for the next separation to start from.
  PerBin demixing;
  /// Of each output, if there is a geometry.
  std::vector<Vec3> places;

  /// Of each output, in the frames that it was learnt from.
  std::vector<double> energies;

  /// Output i becomes what output `order[i]` was, and those not listed are dropped.
  void select(const std::vector<int>& order);
  ComplexBinMatrix bin_matrix() const { return bin_matrix_of(filters); }
};

/// Of the microphones, those that are 40 dB below the loudest.
std::vector<int> dead_microphones(const Spectrogram& microphones);
/// `wanted`, or if that is one of the `dead` the first that is not.
int living_microphone(int wanted, const std::vector<int>& dead);

/// The whole chain of SeparationSteps.
Separation separate(const Spectrogram& microphones, const SeparationOptions& options,
                    Workers& workers, const Separation* previous = nullptr);

}  // namespace earfield
