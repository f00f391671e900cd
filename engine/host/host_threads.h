#pragma once

#include "engine/graph/threads.h"

namespace earfield {

/// The operating system's threads and oneTBB's, for a Catalogue.
Threads& host_threads();

/// The processors that this process may use.
int available_threads();
/// For a render, unless its user says otherwise: those, up to 8.
int default_render_threads();

}  // namespace earfield
