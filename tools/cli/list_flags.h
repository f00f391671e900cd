#pragma once

#include <string>
#include <vector>

#include "engine/graph/value.h"

namespace earfield {

/// "1,2,3", with or without brackets.
Value list_in(const std::string& text, const std::string& flag);

/// The channels, from 0, that a flag lists from 1, as in "2,3,4"; none for an empty text. Throws
/// UserError, which starts with `verb`.
std::vector<int> channels_in_flag(const std::string& text, const std::string& flag,
                                  const std::string& verb);

}  // namespace earfield
