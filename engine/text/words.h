#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace earfield {

using Names = std::vector<std::string>;

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
std::string joined(const Names& names, std::string_view separator);

/// "a, b and c"
std::string listed(const Names& names, std::string_view conjunction = "and");

/// "1 channel", "2 channels"
std::string counted(std::int64_t count, std::string_view noun);

/// "did you mean 'mvdr'?" when one of `known` is close to `word`, and otherwise all of them.
std::string suggestion(std::string_view word, const Names& known);

/// Reads a finite decimal number off the front of `text`, in any locale, and removes it.
std::optional<double> take_number(std::string_view& text);

/// The number that is the whole of `text`.
std::optional<double> parse_number(std::string_view text);

/// The `name` of each of `things`.
template <class Things>
Names names_of(const Things& things) {
  Names names;
  for (const auto& thing : things) names.emplace_back(thing.name);
  return names;
}

}  // namespace earfield
