#include "engine/io/table_heading.h"

#include <algorithm>
#include <sstream>

#include "engine/text/user_error.h"

namespace earfield {

std::vector<ColumnChoice> ColumnChoice::parse(const std::string& text) {
  std::vector<ColumnChoice> choices;
  std::istringstream items(text);
  int number = 0;
  for (std::string item; std::getline(items, item, ',');) {
    ++number;
    const std::size_t equals = item.find('=');
    const bool named = equals != std::string::npos;
    std::string_view word = trimmed(std::string_view(item).substr(named ? equals + 1 : 0));
    if (!named && (word.empty() || word == "_")) continue;
    ColumnChoice& choice = choices.emplace_back();
    if (word.starts_with('-')) choice.sign = -1;
    if (word.starts_with('-') || word.starts_with('+')) word.remove_prefix(1);
    if (const std::size_t colon = word.rfind(':'); colon != std::string::npos) {
      choice.unit = word.substr(colon + 1);
      word = word.substr(0, colon);
    }
    choice.column = lower_case(named ? trimmed(std::string_view(item).substr(0, equals)) : word);
    choice.source = named ? std::string(word) : std::to_string(number);
    if (choice.source.empty()) fail("'{}' needs a heading or a number after it", item);
  }
  return choices;
}

std::string heading_key(std::string_view heading) {
  std::string key = lower_case(heading);
  std::erase_if(key, [](unsigned char c) { return c < 128 && std::isalnum(c) == 0; });
  return key;
}

Headings::Headings(std::vector<Column> columns) : columns_(std::move(columns)) {
  for (std::size_t c = 0; c < columns_.size(); ++c) {
    std::size_t rank = 0;
    spellings_.emplace(columns_[c].name, Match{c, columns_[c].name, rank});
    for (const std::string& synonym : columns_[c].synonyms)
      spellings_.insert_or_assign(synonym, Match{c, synonym, ++rank});
  }
}

std::optional<Headings::Match> Headings::match(std::string_view heading) const {
  constexpr std::size_t kLongest = 80;
  // To drop the sign would turn the column round.
  if (heading.starts_with('-') || heading.size() > kLongest) return {};
  const std::size_t bracket = std::min(heading.find_first_of("(["), heading.size());
  const std::string key = heading_key(heading.substr(0, bracket));
  if (const auto found = spellings_.find(key); found != spellings_.end()) {
    const Names no_units{"r", "txt", "n", "utc", "iso", "unix", "epoch", "local"};
    Match whole = found->second;
    whole.unit = heading_key(heading.substr(bracket));
    if (std::ranges::count(no_units, whole.unit) > 0) whole.unit.clear();
    return whole;
  }
  // A unit of one letter counts only if it stands apart.
  const bool apart = bracket > 1 && heading_key(heading.substr(bracket - 2, 1)).empty();
  for (std::size_t length = apart ? 1 : 2; length < key.size(); ++length) {
    const auto found = spellings_.find(std::string_view(key).substr(0, key.size() - length));
    const std::string unit = key.substr(key.size() - length);
    if (found == spellings_.end() || !unit_size(columns_[found->second.column].measure, unit))
      continue;
    Match with_unit = found->second;
    with_unit.unit = unit;
    return with_unit;
  }
  return {};
}

}  // namespace earfield
