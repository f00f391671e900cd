#include "engine/io/table.h"

#include <algorithm>
#include <set>
#include <utility>

#include "engine/io/table_cells.h"

namespace earfield {
namespace {

constexpr int kTableVersion = 1;
constexpr std::size_t kMostMegabytes = 512;

/// These start as a comment does, but the row is data.
bool is_spreadsheet_error(std::string_view text) {
  const Names errors{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"};
  return std::ranges::any_of(errors,
                             [&](const std::string& error) { return text.starts_with(error); });
}

bool is_time_of_day(const std::string& cell) {
  return cell.find(':') != std::string::npos &&
         std::isdigit(static_cast<unsigned char>(cell[0])) != 0;
}

std::optional<std::size_t> cell_of(const ColumnChoice& choice, const Names& header) {
  if (const auto exact = std::ranges::find(header, choice.source); exact != header.end())
    return exact - header.begin();
  if (const auto number = parse_number(choice.source); number && *number >= 1 && *number < 1e6)
    return static_cast<std::size_t>(*number) - 1;
  const auto found = std::ranges::find_if(header, [&](const std::string& heading) {
    return heading_key(heading) == heading_key(choice.source) ||
           heading_key(heading.substr(0, heading.find_first_of("(["))) ==
               heading_key(choice.source);
  });
  return found == header.end() ? std::nullopt : std::optional<std::size_t>(found - header.begin());
}

}  // namespace

Table::Text Table::text_of(const File& file) { return {file.name(), file.text(kMostMegabytes)}; }

Table::Table(const File& file, std::vector<Column> columns, const Warn& warn)
    : Table(text_of(file), std::move(columns)) {
  warn_of_ignored(warn);
}

Table::Table(Text text, std::vector<Column> columns, std::vector<ColumnChoice> choices)
    : text_(std::move(text)),
      headings_(std::make_shared<Headings>(std::move(columns))),
      choices_(std::move(choices)) {
  const std::vector<Column>& known = headings_->columns();
  std::string_view title;
  for (auto before = std::pair(position_, line_); const auto line = next_line();
       before = {position_, line_}) {
    delimiter_ = delimiter_of(*line);
    Names cells = split_cells(*line, delimiter_);
    if (is_header(cells) && !header_follows()) {
      take_header(std::move(cells));
      return;
    }
    if (const auto header = header_in_comment(cells.size()); header && !header_follows()) {
      std::tie(position_, line_) = before;
      delimiter_ = delimiter_of(*header);
      take_header(split_cells(*header, delimiter_));
      return;
    }
    if (!take_as_first_row(*line)) {
      notes_.emplace_back(title = *line);
      continue;
    }
    const Names above = split_cells(title, delimiter_);
    if (!choices_.empty()) {
      header_ = above.size() < width_ ? Names() : above;
      apply_choices(Names(width_));
    } else if (above.size() >= width_) {
      objection_ = fmt::format("the header above, '{}', does not name the columns; they may be {}",
                               title.substr(0, 80), listed(names_of(known)));
    } else if (width_ > known.size()) {
      objection_ = "add a header that names the columns";
    } else {
      name_columns(names_of(std::span(known).first(width_)));
    }
    return;
  }
  fail("{} has no table: expected a header such as '{},{},{}' and rows of numbers", text_.name,
       known[0].name, known[1].name, known[2].name);
}

std::optional<std::string_view> Table::next_line() {
  while (position_ < text_.contents.size()) {
    const std::size_t end = std::min(text_.contents.find('\n', position_), text_.contents.size());
    const std::string_view line =
        std::string_view(text_.contents).substr(position_, end - position_);
    position_ = end + 1;
    ++line_;
    const std::size_t first = line.find_first_not_of(" \t,;|\"");
    if (first == std::string_view::npos) continue;
    if (is_spreadsheet_error(line.substr(first))) return line;
    if (line[first] != '#') return line.substr(0, line.find(" # "));

    std::string_view comment = trimmed(line.substr(first + 1));
    constexpr std::string_view kVersionKey = "earfield:";
    if (comment.starts_with(kVersionKey)) {
      comment = trimmed(comment.substr(kVersionKey.size()));
      if (take_number(comment) != kTableVersion) {
        refuse(fmt::format("this Earfield reads tables of version {}; upgrade it", kTableVersion));
      }
    } else if (width_ == 0) {
      notes_.emplace_back(comment);
    }
  }
  return std::nullopt;
}

Names Table::take_units_row(std::size_t cells) {
  const auto before = std::pair(position_, line_);
  Names units = split_cells(lower_case(next_line().value_or("")), delimiter_);
  for (std::string& unit : units)
    std::erase_if(
        unit, [](char c) { return std::string_view("()[]-").find(c) != std::string_view::npos; });
  const auto is_unit = [&](const std::string& unit) {
    return unit.empty() || std::ranges::any_of(headings_->columns(), [&](const Column& column) {
             return unit_size(column.measure, unit).has_value();
           });
  };
  if (units.empty() || !std::ranges::all_of(units, is_unit)) {
    std::tie(position_, line_) = before;
    units.clear();
  }
  units.resize(cells);
  return units;
}

bool Table::is_header(const Names& cells) const {
  std::set<std::size_t> known;
  int main = 0;
  for (const std::string& cell : cells) {
    const auto match = headings_->match(cell);
    if (match && known.insert(match->column).second &&
        !headings_->columns()[match->column].own_unit)
      ++main;
  }
  const bool names_a_choice = std::ranges::any_of(choices_, [&](const ColumnChoice& choice) {
    return !parse_number(choice.source) && cell_of(choice, cells);
  });
  return main >= 2 || (known.size() >= 2 && 2 * known.size() >= cells.size()) ||
         (cells.size() > 1 && names_a_choice);
}

bool Table::header_follows() {
  const auto before = std::tuple(position_, line_, notes_.size());
  const std::string_view line = next_line().value_or("");
  position_ = std::get<0>(before);
  line_ = std::get<1>(before);
  notes_.resize(std::get<2>(before));
  return is_header(split_cells(line, delimiter_of(line)));
}

std::optional<std::string> Table::header_in_comment(std::size_t width) const {
  constexpr std::size_t kFarthestBack = 10;
  for (std::size_t back = 1; back <= std::min(notes_.size(), kFarthestBack); ++back) {
    const std::string& note = notes_[notes_.size() - back];
    const Names cells = split_cells(note, delimiter_of(note));
    const auto is_known = [&](const std::string& cell) {
      return headings_->match(cell).has_value();
    };
    const std::size_t known = std::ranges::count_if(cells, is_known);
    const bool fits =
        known == cells.size() ? cells.size() >= width : cells.size() == width && 2 * known > width;
    if (fits && is_header(cells)) return note;
  }
  return {};
}

const Column& Table::column_named(const std::string& name) const {
  const std::vector<Column>& columns = headings_->columns();
  const auto found = std::ranges::find(columns, name, &Column::name);
  if (found == columns.end())
    fail("{}: no column can be '{}'; {}", text_.name, name, suggestion(name, names_of(columns)));
  return *found;
}

std::optional<double> Table::size_of(const std::string& unit, const Column& column,
                                     const std::string& heading) const {
  if (unit.empty()) return {};
  const auto size = unit_size(column.measure, unit);
  if (!size)
    refuse(fmt::format("unknown unit in '{}'; {}", heading,
                       suggestion(unit, units_of(column.measure))));
  return size;
}

void Table::take_header(Names cells) {
  header_ = std::move(cells);
  width_ = header_.size();
  const Names units = take_units_row(width_);
  for (std::size_t cell = 0; cell < width_; ++cell) {
    const auto is_here = [&](const ColumnChoice& choice) {
      return cell_of(choice, header_) == cell;
    };
    if (std::ranges::none_of(choices_, is_here)) take_heading(cell, units[cell]);
  }
  require_like_units();
  apply_choices(units);
}

void Table::take_heading(std::size_t cell, const std::string& unit_below) {
  const std::string& heading = header_[cell];
  const auto match = headings_->match(heading);
  if (!match) {
    if (!heading.empty()) ignored_.push_back(heading);
    return;
  }
  const Column& column = headings_->columns()[match->column];
  if (std::ranges::count(choices_, column.name, &ColumnChoice::column) > 0) return;
  const std::string unit =
      column.measure == Measure::none ? "" : (match->unit.empty() ? unit_below : match->unit);
  const auto rival = std::ranges::find(fields_, &column, &Field::column);
  const bool outranked = rival != fields_.end() && rival->rank < match->rank;
  if ((column.own_unit || outranked) && !unit_size(column.measure, unit))
    return ignored_.push_back(heading);
  const Field field{&column, cell, match->spelling, match->rank, size_of(unit, column, heading)};
  if (rival == fields_.end()) return fields_.push_back(field);
  if (rival->spelling == column.name && field.spelling == column.name &&
      rival->unit_size == field.unit_size && !column.own_unit)
    refuse(fmt::format("two columns are '{}'", column.name));
  ignored_.push_back(header_[field.rank < rival->rank ? std::exchange(*rival, field).cell : cell]);
}

void Table::require_like_units() const {
  for (const Field& field : fields_) {
    const auto scales_alone = [&](const Field& other) {
      return other.column->measure == field.column->measure && !other.column->own_unit &&
             other.unit_size.value_or(1) != 1;
    };
    if (!field.unit_size && !field.column->own_unit && std::ranges::any_of(fields_, scales_alone)) {
      refuse(fmt::format("'{}' has no unit, though a column like it has; give each its own",
                         field.column->name));
    }
  }
}

void Table::apply_choices(const Names& units_below) {
  for (const ColumnChoice& choice : choices_) {
    const Column& column = column_named(choice.column);
    const auto cell = cell_of(choice, header_);
    if (!cell || *cell >= width_)
      refuse(fmt::format("there is no column '{}'; {}", choice.source,
                         has_header() ? suggestion(choice.source, header_)
                                      : fmt::format("with no header, they are 1 to {}", width_)));
    if (has(column.name)) refuse(fmt::format("two columns are '{}'", column.name));
    // The heading's own unit holds, if it is one.
    std::string unit = choice.unit;
    if (const std::string heading = has_header() ? header_[*cell] : ""; unit.empty()) {
      const std::size_t mark = heading.find_last_of("([_");
      unit = mark == std::string::npos ? "" : heading_key(heading.substr(mark));
      if (unit.empty() || !unit_size(column.measure, unit)) unit = units_below[*cell];
    }
    fields_.push_back(
        {&column, *cell, "", 0, size_of(unit, column, choice.column + ":" + unit), choice.sign});
  }
}

bool Table::take_as_first_row(std::string_view line) {
  row_ = split_cells(line, delimiter_);
  const auto numbers = std::ranges::count_if(row_, [&](const std::string& cell) {
    return parse_cell(cell, delimiter_) || is_time_of_day(cell);
  });
  if (numbers < 2 || 2 * numbers <= std::ssize(row_)) return false;
  width_ = row_.size();
  row_waiting_ = true;
  return true;
}

void Table::name_columns(const Names& columns) {
  fields_.clear();
  for (const std::string& name : columns)
    fields_.push_back({&column_named(name), fields_.size(), name});
}

void Table::warn_of_ignored(const Warn& warn) const {
  constexpr std::size_t kMostNamed = 8;
  if (ignored_.empty()) return;
  Names quoted;
  for (const std::string& heading :
       std::span(ignored_).first(std::min(ignored_.size(), kMostNamed)))
    quoted.push_back("'" + heading + "'");
  if (ignored_.size() > kMostNamed)
    quoted.push_back(fmt::format("{} more", ignored_.size() - kMostNamed));
  warn(fmt::format("{}: ignoring the column{} {}", text_.name, quoted.size() > 1 ? "s" : "",
                   listed(quoted)));
}

std::optional<double> Table::setting(std::string_view key) const {
  for (const std::string_view comment : notes_) {
    if (comment.starts_with(key) && comment.substr(key.size()).starts_with(':'))
      return parse_number(trimmed(comment.substr(key.size() + 1)));
  }
  return {};
}

const Table::Field* Table::find(std::string_view column) const {
  const auto field =
      std::ranges::find_if(fields_, [&](const Field& each) { return each.column->name == column; });
  return field == fields_.end() ? nullptr : &*field;
}

void Table::require(const Names& columns) const {
  if (!objection_.empty()) refuse(objection_);
  for (const std::string& column : columns) {
    if (!has(column))
      refuse(fmt::format("no column is '{}'; the table needs {}", column, listed(columns)));
  }
}

bool Table::has_unit(std::string_view column) const {
  return has(column) && find(column)->unit_size.has_value();
}

std::string Table::spelling(std::string_view column) const {
  return has(column) ? find(column)->spelling : "";
}

bool Table::is_blank(std::string_view column) const {
  const Field* field = find(column);
  return field == nullptr || field->cell >= row_.size() || row_[field->cell].empty();
}

bool Table::next() {
  require({});
  if (std::exchange(row_waiting_, false)) return true;
  const auto line = next_line();
  if (!line) return false;
  const std::size_t last =
      row_.empty() || row_.back().find('.') == std::string::npos ? 0 : row_.back().size();
  shortest_fraction_ = fractions_ == 0 ? last : std::min(shortest_fraction_, last);
  last_start_ = row_.empty() ? 0 : row_[0].size();
  fractions_ = last == 0 ? 0 : fractions_ + 1;
  row_ = split_cells(*line, delimiter_);
  if (row_.size() > width_) {
    refuse(
        fmt::format("{} under {}{}", counted(std::ssize(row_), "value"),
                    counted(static_cast<int>(width_), "column"),
                    delimiter_ == ',' ? "; decimal commas need semicolons between columns" : ""));
  }
  return true;
}

std::vector<Names> Table::take_cells() {
  std::vector<Names> rows;
  if (std::exchange(row_waiting_, false)) rows.push_back(row_);
  while (const auto line = next_line()) rows.push_back(split_cells(*line, delimiter_));
  for (Names& row : rows) {
    for (std::string& cell : row) std::ranges::replace(cell, ',', '.');
  }
  return rows;
}

bool Table::is_broken_off() const {
  constexpr int kEnoughForAHabit = 20;
  const bool unended = position_ > text_.contents.size();
  return unended && fractions_ >= kEnoughForAHabit && !row_.empty() &&
         row_.back().size() < shortest_fraction_ &&
         (row_.size() == 1 || row_[0].size() + 1 >= last_start_) &&
         std::ranges::count(fields_, row_.size() - 1, &Field::cell) > 0;
}

std::string Table::text(std::string_view column) const {
  const Field* field = find(column);
  if (field == nullptr) return "";
  if (is_blank(column)) refuse(fmt::format("'{}' has no value", column));
  return row_[field->cell];
}

double Table::number(std::string_view column, double largest) const {
  const Field* field = find(column);
  if (field == nullptr) return 0;
  const std::string cell = text(column);
  auto value = parse_cell(cell, delimiter_);
  const double size = value ? field->unit_size.value_or(1) : 1;
  // A cell may have its own unit, though not samples.
  if (!value) value = parse_quantity(cell, field->column->measure, 0);
  if (!value || !(std::abs(*value) <= largest))
    refuse(fmt::format("'{}' is '{}', which is not a usable number", column, cell));
  return field->sign * *value * size;
}

void Table::refuse(const std::string& cause) const {
  if (text_.row_noun.empty()) fail("{}: {}", place(), cause);
  fail("{}: {}{}", text_.name, line_ > 1 ? fmt::format("{} {}: ", text_.row_noun, line_ - 1) : "",
       cause);
}

}  // namespace earfield
