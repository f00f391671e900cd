#pragma once

#include "engine/text/words.h"

namespace earfield {

/// A semicolon, tab, bar or comma, whichever of those the line has first in that order; else a
/// space.
char delimiter_of(std::string_view line);
/// Empty cells at the end are dropped. Between spaces, a bracketed unit stays with its name.
Names split_cells(std::string_view line, char delimiter);
/// In quotes, with its own quotes doubled.
std::string quoted_cell(const std::string& text);
/// With a decimal comma, unless that is the delimiter.
std::optional<double> parse_cell(std::string cell, char delimiter);

}  // namespace earfield
