#pragma once

#include "tools/lab/ablation/runner.h"
#include "tools/lab/ablation/statistics.h"

namespace earfield {

/// The outcomes in one scene, with the repeats gathered.
struct SceneSummary {
  struct Cell {
    /// One for each take and seed.
    std::vector<double> values;
    /// The same by what makes them independent: their take or, without takes, their seed.
    std::map<std::string, std::vector<double>> repeats;
    std::optional<double> published;
    /// Seeds that failed, or for which this could not be measured.
    int missing = 0;

    double mean() const;
    /// The sample standard deviation; 0 for one value.
    double deviation() const;
    /// "12.3 ± 0.4", with "(7 of 8)" if any is missing; "-" if there is no value.
    std::string text() const;
    /// This less `other`, over the repeats that both have; nothing for fewer than two.
    std::optional<Interval> difference_from(const Cell& other) const;
  };

  struct Row {
    /// The run with the first take and seed.
    const Run* run;
    std::map<std::string, Cell> cells;
    std::string error;
    int seeds = 0;
    /// Those that have clips: one for each take, unless it failed.
    std::vector<const Run*> clipped;
  };

  std::string name;
  /// The names of the scores that any row has.
  Names columns;
  std::vector<Row> rows;
};

std::vector<SceneSummary> summarise(const std::vector<Outcome>& outcomes);

/// A number to three or so figures, without an exponent.
std::string rounded(double value);

/// As a cell of a CSV file, which a spreadsheet will not take for a formula.
std::string csv_cell(std::string text);

/// A row for each score, with a column for each key of a grid.
std::string results_csv(const std::vector<Outcome>& outcomes);

std::string terminal_table(const std::vector<SceneSummary>& scenes);

}  // namespace earfield
