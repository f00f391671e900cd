#include "engine/io/array_shapes.h"

#include <algorithm>
#include <set>

#include "engine/io/array_positions.h"

namespace earfield {
namespace {

/// The header, and then the microphones.
using ArrayGrid = std::vector<Names>;

bool is_rectangular(const ArrayGrid& grid) {
  return std::ranges::all_of(grid, [&](const Names& row) { return row.size() == grid[0].size(); });
}

ArrayGrid transposed(const ArrayGrid& grid) {
  ArrayGrid result(grid[0].size());
  for (const Names& row : grid) {
    for (std::size_t c = 0; c < row.size(); ++c) result[c].push_back(row[c]);
  }
  return result;
}

ArrayGrid headed(Names header, ArrayGrid rows) {
  header.resize(rows[0].size());
  rows.insert(rows.begin(), std::move(header));
  return rows;
}

bool are_whole_from(const Names& cells, double least) {
  return std::ranges::all_of(cells, [=](const std::string& cell) {
    const double number = parse_number(cell).value_or(-1);
    return number >= least && number == std::floor(number);
  });
}

/// Whether they count from 0 or 1, in any order.
bool is_numbering(const Names& cells) {
  if (cells.size() < 3 || !are_whole_from(cells, 0)) return false;
  std::set<double> numbers;
  for (const std::string& cell : cells) numbers.insert(*parse_number(cell));
  return numbers.size() == cells.size() && *numbers.begin() <= 1 &&
         *numbers.rbegin() - *numbers.begin() + 1 == static_cast<double>(cells.size());
}

bool is_word(const std::string& cell) { return !parse_quantity(cell, Measure::length, 1); }

/// pandas heads unnamed columns 0, 1, 2, and its own index with nothing.
bool has_counting_header(const ArrayGrid& cells, int channels) {
  const bool indexed = cells[0][0].empty();
  const std::span header = std::span(cells[0]).subspan(indexed ? 1 : 0);
  for (std::size_t c = 0; c < header.size(); ++c) {
    if (header[c] != std::to_string(c)) return false;
  }
  return cells.size() > 2 && header.size() > 1 &&
         (indexed || std::ssize(cells) == channels + 1 || header.size() > 3);
}

std::optional<ArrayGrid> reshaped(const ArrayGrid& cells, const std::string& name, int channels,
                                  const Warn& warn) {
  if (cells.empty() || cells[0].empty() || !is_rectangular(cells)) return {};
  if (has_counting_header(cells, channels)) {
    ArrayGrid rest(cells.begin() + 1, cells.end());
    for (Names& row : rest) row.erase(row.begin(), row.begin() + (cells[0][0].empty() ? 1 : 0));
    const auto grid = reshaped(rest, name, channels, warn);
    return grid ? grid : headed({"x", "y", "z", "group"}, rest);
  }
  ArrayGrid columns = transposed(cells);
  const auto rows = std::ssize(cells);
  const auto width = std::ssize(columns);
  if (std::ranges::all_of(columns[0], is_word)) {
    if (std::ranges::any_of(columns[0], [](const std::string& label) {
          return label.size() > 1 && std::isdigit(static_cast<unsigned char>(label.back())) != 0;
        }))
      return headed({"microphone", "x", "y", "z"}, cells);
    return columns;
  }
  const bool may_be_groups = width == 4 && are_whole_from(columns[3], 1);
  if ((rows == 2 || rows == 3) && width > rows && std::ranges::none_of(cells[0], is_word) &&
      (channels == width || width > 4 ||
       (channels != rows && width == 4 && !are_whole_from(columns[3], 0))))
    return headed({"x", "y", "z"}, columns);
  if (width != 4 || may_be_groups || !is_numbering(columns[0])) return {};
  warn(fmt::format("{} has no header, so its columns are taken as channel,x,y,z", name));
  return headed({"channel", "x", "y", "z"}, cells);
}

Table::Text text_of_grid(const ArrayGrid& grid, const std::string& name) {
  std::string text;
  for (const Names& row : grid) {
    for (std::string cell : row) {
      std::ranges::replace_if(
          cell, [](char c) { return c == '"' || c == '\n' || c == '\t' || c == '#'; }, ' ');
      text += cell + "\t";
    }
    text += "\n";
  }
  return {name, text, "microphone"};
}

bool is_list_of_scalars(const Value& value) {
  return value.is_list() && !value.items.empty() &&
         std::ranges::all_of(value.items, &Value::is_scalar);
}

Names texts_in(const Value& list) {
  Names texts(list.items.size());
  std::ranges::transform(list.items, texts.begin(), &Value::text);
  return texts;
}

/// Sets a cell of the last row, and adds its column if need be.
void set_cell(ArrayGrid& grid, const std::string& heading, const std::string& cell) {
  constexpr std::size_t kMostColumns = 64;
  const std::size_t column = std::ranges::find(grid[0], heading) - grid[0].begin();
  if (column == kMostColumns) return;
  if (column == grid[0].size()) grid[0].push_back(heading);
  grid.back().resize(grid[0].size());
  grid.back()[column] = cell;
}

/// A point, or a map with coordinates or with a point in it.
void add_cells(ArrayGrid& grid, const Value& microphone) {
  const Names positions{"position", "pos", "xyz", "location", "coordinates", "coords", "mu"};
  if (is_list_of_scalars(microphone) && microphone.items.size() <= 3) {
    for (std::size_t i = 0; i < microphone.items.size(); ++i)
      set_cell(grid, std::string(1, "xyz"[i]), microphone.items[i].text);
  }
  for (std::size_t i = 0; i < microphone.keys.size(); ++i) {
    const Value& value = microphone.items[i];
    if (value.is_scalar()) set_cell(grid, microphone.keys[i].text, value.text);
    if (std::ranges::count(positions, lower_case(microphone.keys[i].text)) > 0)
      add_cells(grid, value);
  }
}

bool has_coordinates(const Names& header) {
  const Names starts{"x", "posx", "az", "phi"};
  return header.size() > 1 && std::ranges::any_of(header, [&](const std::string& heading) {
           return std::ranges::any_of(starts, [&](const std::string& start) {
             return heading_key(heading).starts_with(start);
           });
         });
}

/// Not coordinates in metres, as those of a spherical array would be.
bool has_wide_angles(const ArrayGrid& grid) {
  return std::ranges::any_of(
      grid, [](const Names& row) { return std::abs(parse_number(row[0]).value_or(0)) > 1; });
}

class ArrayDocument {
 public:
  ArrayDocument(const std::string& name, int channels, const Warn& warn)
      : name_(name), channels_(channels), warn_(warn) {}

  std::optional<ArrayGrid> grid_in(const Value& value) const {
    std::optional<ArrayGrid> grid = as_matrix(value);
    if (!grid) grid = as_columns(value);
    if (!grid) grid = as_entries(value);
    std::string holder;
    for (std::size_t i = 0; (!grid || !holder.empty()) && i < value.keys.size(); ++i) {
      auto inner = grid_in(value.items[i]);
      if (!inner) continue;
      const std::string& key = value.keys[i].text;
      const auto is_about_microphones = [](const std::string& text) {
        return lower_case(text).find("mic") != std::string::npos;
      };
      if (grid && is_about_microphones(key) == is_about_microphones(holder))
        warn_(
            fmt::format("{}: the array is taken from '{}', and not from '{}'", name_, holder, key));
      if (grid && (is_about_microphones(holder) || !is_about_microphones(key))) continue;
      grid = std::move(inner);
      holder = key;
      // As in "positions_mm".
      if (const std::size_t mark = key.find_last_of("_([");
          mark != std::string::npos && unit_size(Measure::length, heading_key(key.substr(mark))))
        give_unit(*grid, heading_key(key.substr(mark)));
    }
    for (const char* key : {"unit", "units"}) {
      if (const Value* unit = value.find(key); grid && unit != nullptr)
        give_unit(*grid, unit->text);
    }
    const auto says_spherical = [](const Value& item) {
      return lower_case(item.text) == "spherical";
    };
    if (grid && (*grid)[0] == Names{"x", "y", "z"} &&
        std::ranges::any_of(value.items, says_spherical) && has_wide_angles(*grid))
      fail(
          "{}: spherical coordinates come in several orders; name them, as in [{{azimuth: 90, "
          "elevation: 0, radius: 0.04}}, ...]",
          name_);
    return grid;
  }

 private:
  static void give_unit(ArrayGrid& grid, const std::string& unit) {
    const Headings headings(array_columns());
    for (std::string& heading : grid[0]) {
      const auto match = headings.match(heading);
      if (!unit.empty() && match && match->unit.empty() &&
          headings.columns()[match->column].measure == Measure::length)
        heading += " (" + unit + ")";
    }
  }

  std::optional<ArrayGrid> as_matrix(const Value& value) const {
    if (!value.is_list() || value.items.empty() ||
        !std::ranges::all_of(value.items, is_list_of_scalars))
      return {};
    ArrayGrid cells(value.items.size());
    std::ranges::transform(value.items, cells.begin(), texts_in);
    if (auto grid = reshaped(cells, name_, channels_, warn_)) return grid;
    return headed({"x", "y", "z", "group"}, cells);
  }

  static std::optional<ArrayGrid> as_columns(const Value& value) {
    ArrayGrid columns;
    for (std::size_t i = 0; i < value.keys.size(); ++i) {
      // pandas writes a column as a map from each row's number.
      const Value& column = value.items[i];
      if (!is_list_of_scalars(column) && !(column.is_map() && is_numbering(column.key_names())))
        continue;
      columns.push_back(texts_in(value.items[i]));
      columns.back().insert(columns.back().begin(), value.keys[i].text);
    }
    if (columns.empty() || !is_rectangular(columns)) return {};
    // One radius may stand for all.
    for (const char* key : {"radius", "r", "z", "elevation"}) {
      const Value* shared = value.find(key);
      if (shared != nullptr && shared->is_scalar())
        columns.emplace_back(columns[0].size(), shared->text)[0] = key;
    }
    ArrayGrid grid = transposed(columns);
    return has_coordinates(grid[0]) ? std::optional(std::move(grid)) : std::nullopt;
  }

  static std::optional<ArrayGrid> as_entries(const Value& value) {
    ArrayGrid grid(1);
    for (std::size_t i = 0; i < value.items.size(); ++i) {
      const Value& entry = value.items[i];
      const bool named = value.is_map();
      if (named && entry.is_scalar()) continue;
      // By name, each is numbered, as "mic1" is; else this is some other map.
      if (named && value.keys[i].text.find_first_of("0123456789") == std::string::npos &&
          !std::ranges::all_of(value.items, [&](const Value& other) {
            return value.items.size() > 1 && is_list_of_scalars(other);
          }))
        return {};
      grid.emplace_back();
      add_cells(grid, entry);
      if (grid.back().empty()) return {};
      if (named) set_cell(grid, "name", value.keys[i].text);
    }
    return has_coordinates(grid[0]) ? std::optional(std::move(grid)) : std::nullopt;
  }

  const std::string& name_;
  int channels_;
  const Warn& warn_;
};

}  // namespace

std::optional<Table::Text> reshaped_array(const std::vector<Names>& cells, const std::string& name,
                                          int channels, const Warn& warn) {
  const auto grid = reshaped(cells, name, channels, warn);
  return grid ? std::optional(text_of_grid(*grid, name)) : std::nullopt;
}

Table::Text array_in_document(const Value& document, const std::string& name, int channels,
                              const Warn& warn) {
  const auto grid = ArrayDocument(name, channels, warn).grid_in(document);
  if (!grid)
    fail(
        "{} holds no array; in JSON or YAML, write [[x, y, z], ...], with a point for each "
        "microphone",
        name);
  return text_of_grid(*grid, name);
}

}  // namespace earfield
