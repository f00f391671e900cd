#include "engine/text/words.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include <fmt/core.h>

namespace earfield {
namespace {

/// Insertions, deletions, replacements and swaps of neighbours that turn one word into another.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::vector<std::size_t>> d(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        d[i][j] = i + j;
        continue;
      }
      const std::size_t replace = a[i - 1] == b[j - 1] ? 0 : 1;
      d[i][j] = std::min({d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + replace});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
      }
    }
  }
  return d[a.size()][b.size()];
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  static constexpr std::string_view kNoBreakSpace = "\u00a0";
  const auto is_blank = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
  while (!text.empty()) {
    if (is_blank(text.front())) {
      text.remove_prefix(1);
    } else if (is_blank(text.back())) {
      text.remove_suffix(1);
    } else if (text.starts_with(kNoBreakSpace)) {
      text.remove_prefix(kNoBreakSpace.size());
    } else if (text.ends_with(kNoBreakSpace)) {
      text.remove_suffix(kNoBreakSpace.size());
    } else {
      break;
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string joined(const Names& names, std::string_view separator) {
  std::string text;
  for (const std::string& name : names) {
    if (&name != &names.front()) text += separator;
    text += name;
  }
  return text;
}

std::string listed(const Names& names, std::string_view conjunction) {
  if (names.size() < 2) return joined(names, "");
  const Names rest(names.begin(), names.end() - 1);
  return fmt::format("{} {} {}", joined(rest, ", "), conjunction, names.back());
}

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string suggestion(std::string_view word, const Names& known) {
  if (known.empty()) return "there are none";
  const std::string typed = lower_case(word.substr(0, 100));
  const auto distance = [&](const std::string& name) {
    return edit_distance(typed, lower_case(name.substr(0, 100)));
  };
  const std::string& nearest = *std::ranges::min_element(known, {}, distance);
  if (distance(nearest) <= (typed.size() + 1) / 3)
    return fmt::format("did you mean '{}'?", nearest);
  return "choose from " + listed(known);
}

std::optional<double> take_number(std::string_view& text) {
  static constexpr std::string_view kTypesetMinus = "\u2212";
  std::string_view rest = text;
  const bool typeset = rest.starts_with(kTypesetMinus);
  const bool negative = typeset || rest.starts_with('-');
  if (negative || rest.starts_with('+')) rest.remove_prefix(typeset ? kTypesetMinus.size() : 1);
  double value = 0;
  const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), value);
  if (error != std::errc{} || !std::isfinite(value) || std::signbit(value)) return std::nullopt;
  text = rest.substr(end - rest.data());
  return negative ? -value : value;
}

std::optional<double> parse_number(std::string_view text) {
  text = trimmed(text);
  const auto value = take_number(text);
  return text.empty() ? value : std::nullopt;
}

}  // namespace earfield
