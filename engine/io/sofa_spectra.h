#pragma once

#include "engine/io/sofa_file.h"

namespace earfield {

/// Turns transfer functions, as Mesh2HRTF writes them, into causal impulse responses. `hertz` must
/// be evenly spaced from 0 or from one step, and the last is half the sample rate. `real` and
/// `imaginary` have a row for each ear of each of the `directions`. Throws UserError.
SofaResponses responses_of_spectra(std::span<const float> hertz, std::vector<Vec3> directions,
                                   ConstRows real, ConstRows imaginary);

}  // namespace earfield
