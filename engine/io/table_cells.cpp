#include "engine/io/table_cells.h"

#include <algorithm>

namespace earfield {

char delimiter_of(std::string_view line) {
  for (const char delimiter : {';', '\t', '|', ','}) {
    if (line.find(delimiter) != std::string_view::npos) return delimiter;
  }
  return ' ';
}

Names split_cells(std::string_view line, char delimiter) {
  Names cells(1);
  bool quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (quoted && line.substr(i).starts_with("\"\"")) {
      cells.back() += line[i++];
    } else if (line[i] == '"') {
      quoted = !quoted;
    } else if (line[i] != delimiter || quoted) {
      cells.back() += line[i];
    } else if (delimiter != ' ' ||
               (!cells.back().empty() && line.find_first_of(" ([", i + 1) != i + 1)) {
      cells.emplace_back();
    }
  }
  for (std::string& cell : cells) cell = std::string(trimmed(cell));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

std::string quoted_cell(const std::string& text) {
  std::string cell = "\"";
  for (const char c : text) cell += std::string(c == '"' ? 2 : 1, c);
  return cell + '"';
}

std::optional<double> parse_cell(std::string cell, char delimiter) {
  if (delimiter != ',') std::ranges::replace(cell, ',', '.');
  return parse_number(cell);
}

}  // namespace earfield
