#pragma once

#include "engine/graph/setup.h"
#include "nodes/xtc/canceller.h"

namespace earfield {

Parameters xtc_parameters();

/// The arguments of an `xtc` node, checked against each other and with the defaults worked out.
struct XtcArguments {
  explicit XtcArguments(const Setup& setup);

  Listening listening;
  Vec3 seat;
  Canceller::Options canceller;
};

/// Reads the file that `plant` names. Its responses' level and common delay do not matter.
void read_plant(const Setup& setup, Plant& plant);

}  // namespace earfield
