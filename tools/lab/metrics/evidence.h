#pragma once

#include <functional>
#include <optional>
#include <string>

#include "engine/dsp/rows.h"
#include "engine/space/place.h"

namespace earfield {

/// What a system gave, beside what is true. All sound has one length and one clock; whatever is
/// not known is left empty, and the metrics that need it give nothing.
struct Evidence {
  struct Source {
    std::string name;
    /// Unwanted wherever it is.
    bool noise = false;
    bool moves = false;
    std::function<Place(double seconds)> place;
  };

  double rate = 0;
  std::vector<Source> sources;
  /// A row for each source: its own sound, and that at the first microphone.
  ConstRows dry;
  ConstRows images;
  /// From where directions are seen.
  Vec3 centre;
  /// Whether the system was given `dry`, not the microphones.
  bool given_dry = false;

  /// Outputs that are meant to hold the sources apart, and where each says that it is.
  ConstRows apart;
  std::vector<Place> places;
  /// Whether those were found from the sound, so that each output is for one source. Otherwise a
  /// direction is a region's, which may hold any number.
  bool located = false;
  /// Set if they are tracked.
  std::vector<Path> paths;

  Place place_of(int output, double at) const {
    return paths.empty() ? places[output] : paths[output].at(at);
  }

  ConstRows ears;
  ConstRows true_ears;

  /// By which the outputs lagged the truth, before they were aligned with it.
  std::optional<double> lag_seconds;
  std::optional<double> latency_seconds;
  std::optional<double> processor_seconds;
  double seconds = 0;
};

}  // namespace earfield
