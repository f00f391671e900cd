#pragma once

#include "engine/graph/registry.h"

namespace earfield {

/// Every node type that comes with Earfield. Copy it to add others.
const Registry& standard_nodes();

}  // namespace earfield
