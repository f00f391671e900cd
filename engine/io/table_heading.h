#pragma once

#include <map>
#include <optional>

#include "engine/text/units.h"

namespace earfield {

struct Column {
  std::string name;
  Measure measure = Measure::none;
  /// In lower case, without punctuation. If a table has several, the earliest is used, and the name
  /// before them unless it is among them.
  Names synonyms;
  /// Whether it may lack a unit where others of its measure have one.
  bool own_unit = false;
};

/// What the user says that one column of a file is.
struct ColumnChoice {
  std::string column;
  /// Its heading, or its number from 1.
  std::string source;
  double sign = 1;
  std::string unit;

  /// From "time=stamp:ms,yaw=-3", or from all the columns in their order: "time:ms,_,-yaw".
  static std::vector<ColumnChoice> parse(const std::string& text);
};

/// A heading without its case, spaces and punctuation: "pos_x", "Pos.X" and "PosX" are one.
std::string heading_key(std::string_view heading);

/// Recognises the headings of a kind of table.
class Headings {
 public:
  struct Match {
    /// Among the columns.
    std::size_t column;
    /// The name or synonym, and its place among those.
    std::string spelling;
    std::size_t rank;
    /// As written, and maybe unknown.
    std::string unit;
  };

  explicit Headings(std::vector<Column> columns);

  const std::vector<Column>& columns() const { return columns_; }
  /// "x", "X (mm)", "time_ms", "yawDeg"
  std::optional<Match> match(std::string_view heading) const;

 private:
  std::vector<Column> columns_;
  std::map<std::string, Match, std::less<>> spellings_;
};

}  // namespace earfield
