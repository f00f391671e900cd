#pragma once

#include "engine/graph/node.h"

namespace earfield {

/// The node that the engine puts on the quicker branches of a join. Its one parameter, `samples`,
/// is a whole number of hops for spectra.
const NodeType& aligner_type();

}  // namespace earfield
