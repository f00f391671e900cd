#pragma once

#include "engine/io/array_file.h"

namespace earfield {

// Arrays as other programs describe them. Positions are taken as they stand, in metres.

/// Acoular's XML: a `pos` element for each microphone.
std::vector<Microphone> read_acoular_array(const File& file);

/// An ODAS configuration. Its microphones' directions only limit its search, and are not used.
ArrayDescription read_odas_array(const File& file);

}  // namespace earfield
