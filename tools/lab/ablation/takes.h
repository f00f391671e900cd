#pragma once

#include "engine/graph/value.h"

namespace earfield {

/// If a scene's `recording` is a folder: the name of each take in it, and a scene of that take
/// alone. Otherwise the scene itself, with no name. Throws UserError.
///
/// A take is a sound file, or a folder with one called `mics`. Any other key may name a file in
/// such a folder, or a folder that has a file of each take's name, or one file for all.
std::vector<std::pair<std::string, Value>> takes_of(const Value& scene);

}  // namespace earfield
