#pragma once

#include "engine/io/sofa_file.h"

namespace earfield {

/// Head-related impulse responses as they were measured. Receiver 1 is the left ear, even in the
/// many files whose ReceiverPosition says otherwise.
using MeasuredHrirs = SofaResponses;

/// The MIT KEMAR set that libmysofa installs.
std::filesystem::path default_sofa();

/// A SOFA file, or one of HeSuVi's.
HeadResponses read_head(const File& file);
/// Its only set, or its first loudspeaker's.
inline MeasuredHrirs read_sofa(const File& file) { return std::move(read_head(file).sets[0]); }

}  // namespace earfield
