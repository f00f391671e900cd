#pragma once

#include "engine/graph/setup.h"
#include "nodes/ica/separation.h"

namespace earfield {

Parameters separate_parameters();

/// The arguments of a `separate` node, checked against each other and with each `auto` decided.
SeparationOptions separation_options(const Setup& setup);

// The parts of that which the nodes of the steps take too.

/// The geometry, and `sources`.
SeparationOptions array_options(const Setup& setup);
inline bool tells_positions(const SeparationOptions& options) {
  return options.geometry && options.geometry->region;
}
void read_demixing(const Arguments& args, SeparationOptions& options);
void check_k_means(const Setup& setup, const SeparationOptions& options);
void read_projection(const Arguments& args, int microphones, SeparationOptions::Projection usual,
                     SeparationOptions& options);

}  // namespace earfield
