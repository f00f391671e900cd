#pragma once

#include "engine/io/sofa_file.h"

namespace earfield {

/// Head-related impulse responses as they were measured. Receiver 1 is the left ear, even in the
/// many files whose ReceiverPosition says otherwise.
using MeasuredHrirs = SofaResponses;

/// The MIT KEMAR set that libmysofa installs.
std::filesystem::path default_sofa();

inline MeasuredHrirs read_sofa(const std::filesystem::path& path) {
  return read_sofa_responses(path, SofaUse::head);
}

}  // namespace earfield
