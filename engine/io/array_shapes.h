#pragma once

#include "engine/io/table.h"

namespace earfield {

// Geometry in other shapes, rewritten as a table with a header and a row for each microphone.
// `channels` are those of the sound, if they are known, and settle whether a matrix is transposed.

/// From the cells of a table with no header: transposed, or with the microphones' numbers first.
/// Nothing if it is rows of x, y, z and group.
std::optional<Table::Text> reshaped_array(const std::vector<Names>& cells, const std::string& name,
                                          int channels, const Warn& warn);

/// From JSON or YAML: points or maps in a list or by name, or a list for each coordinate; perhaps
/// under a key, and beside a `unit`. Throws UserError.
Table::Text array_in_document(const Value& document, const std::string& name, int channels,
                              const Warn& warn);

}  // namespace earfield
