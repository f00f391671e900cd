#pragma once

#include "engine/graph/setup.h"
#include "nodes/ica/separation.h"

namespace earfield {

// What `separate` and the nodes of its steps share in their set-up.

/// How many frames a separation may hold. Beside the microphones, it holds the components twice:
/// whitened, and as they are steered.
int most_frames(const Setup& setup, const SeparationOptions& options);

/// An even sample of the whole input. If the sources are to be counted, it sets `heard_apart`.
Spectrogram sample_microphones(const Setup& setup, SeparationOptions& options);

/// Moves a projection off a dead microphone, with a warning.
void avoid_dead_microphone(const Setup& setup, const Spectrogram& microphones,
                           SeparationOptions& options);

void warn_of_count(const Setup& setup, int sources);

/// Makes the channels sources that were found at these places.
void describe_located(Stream& stream, const Geometry& geometry, const std::vector<Vec3>& places);

}  // namespace earfield
