#pragma once

#include "engine/io/sofa_file.h"

namespace earfield {

/// HeSuVi's responses from the seven loudspeakers of 7.1: a sound file of 14 channels, or of 7 for
/// a symmetric head. Throws UserError.
HeadResponses read_hesuvi(const File& file);

}  // namespace earfield
