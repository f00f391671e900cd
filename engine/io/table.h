#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/io/files.h"
#include "engine/io/table_heading.h"
#include "engine/text/user_error.h"

namespace earfield {

/// Reads a table of numbers as people and spreadsheets save it: parted by commas, semicolons,
/// tabs or spaces; with decimal commas, a title, comments and empty rows; with columns in any
/// order and case, and units in the header ("x (mm)", "time_ms") or in a row under it.
///
/// A comment `# earfield: N` gives the format's version, which is 1 if there is none.
class Table {
 public:
  struct Text {
    /// For messages.
    std::string name;
    std::string contents;
    /// Set if the rows are not the lines of a file; messages then count rows by this noun.
    std::string row_noun;
  };

  /// A table without a header has the first of `columns`, in their order, unless there are
  /// `choices`.
  Table(Text text, std::vector<Column> columns, std::vector<ColumnChoice> choices = {});
  /// Warns of the columns that it does not know.
  Table(const File& file, std::vector<Column> columns, const Warn& warn);
  static Text text_of(const File& file);

  bool has_header() const { return !header_.empty(); }
  const Names& header() const { return header_; }
  std::size_t width() const { return width_; }
  /// The headings that name no column.
  const Names& ignored() const { return ignored_; }
  void warn_of_ignored(const Warn& warn) const;
  /// The comments and titles above the rows.
  const Names& notes() const { return notes_; }
  /// The number in a comment "# `key`: 6" above the rows.
  std::optional<double> setting(std::string_view key) const;

  bool has(std::string_view column) const { return find(column) != nullptr; }
  /// Throws unless the table has all of `columns`.
  void require(const Names& columns) const;
  /// Whether the header, or a choice, gave the column a unit.
  bool has_unit(std::string_view column) const;
  /// The name or synonym by which the header has it; empty if it is missing, or was chosen.
  std::string spelling(std::string_view column) const;
  /// Gives a table without a header these columns, in order.
  void name_columns(const Names& columns);

  /// Moves to the next row; false at the end.
  bool next();
  /// The cells of all the rows that are left, of whatever width.
  std::vector<Names> take_cells();
  /// Whether the row looks broken off in its last number, as when the writer is killed.
  bool is_broken_off() const;
  bool is_blank(std::string_view column) const;
  /// The cell in its measure's standard unit; 0 if the table has no such column.
  double number(std::string_view column, double largest = 1e15) const;
  std::string text(std::string_view column) const;

  /// "head.csv:12"
  std::string place() const { return fmt::format("{}:{}", text_.name, line_); }
  /// Throws a UserError that names the file and the current line.
  [[noreturn]] void refuse(const std::string& cause) const;

 private:
  struct Field {
    const Column* column;
    std::size_t cell;
    std::string spelling;
    std::size_t rank = 0;
    std::optional<double> unit_size;
    double sign = 1;
  };

  const Field* find(std::string_view column) const;
  const Column& column_named(const std::string& name) const;
  std::optional<double> size_of(const std::string& unit, const Column& column,
                                const std::string& heading) const;
  std::optional<std::string_view> next_line();
  bool is_header(const Names& cells) const;
  /// Then this line is a title, whatever words it has.
  bool header_follows();
  /// NumPy's savetxt writes the header as a comment. `width` is that of the first row.
  std::optional<std::string> header_in_comment(std::size_t width) const;
  void take_header(Names cells);
  void take_heading(std::size_t cell, const std::string& unit_below);
  /// Takes the next line if it holds nothing but units. Gives one for each cell, or empty ones.
  Names take_units_row(std::size_t cells);
  bool take_as_first_row(std::string_view line);
  void apply_choices(const Names& units_below);
  void require_like_units() const;

  Text text_;
  /// Shared, since the fields point into it.
  std::shared_ptr<const Headings> headings_;
  std::vector<ColumnChoice> choices_;
  Names header_;
  Names ignored_;
  Names notes_;
  std::vector<Field> fields_;
  /// Why a table without a header cannot be read by its columns.
  std::string objection_;
  std::size_t width_ = 0;
  char delimiter_ = ',';
  std::size_t position_ = 0;
  int line_ = 0;
  Names row_;
  bool row_waiting_ = false;
  /// How many rows in succession have ended in a decimal fraction, and the shortest of those.
  int fractions_ = 0;
  std::size_t shortest_fraction_ = 0;
  /// The length of the first cell in the row before.
  std::size_t last_start_ = 0;
};

}  // namespace earfield
