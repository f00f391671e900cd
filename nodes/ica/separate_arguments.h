#pragma once

#include "engine/graph/setup.h"
#include "nodes/ica/separation.h"

namespace earfield {

Parameters separate_parameters();

/// The arguments of a `separate` node, checked against each other and with each `auto` decided.
SeparationOptions separation_options(const Setup& setup);

}  // namespace earfield
