#include "tools/lab/ablation/summary.h"

#include "engine/io/table_cells.h"
#include "engine/text/units.h"

namespace earfield {

namespace {

void add_once(Names& names, const std::string& name) {
  if (std::ranges::count(names, name) == 0) names.push_back(name);
}

int decimals_for(double value) {
  const double size = std::abs(value);
  return size >= 100 ? 0 : (size >= 10 ? 1 : (size >= 1 ? 2 : 3));
}

/// A number, with or without a unit: "-6dB".
bool is_quantity(std::string_view text) {
  using enum Measure;
  return std::ranges::any_of(
      std::array{none, duration, level, angle, length, frequency, speed},
      [&](Measure measure) { return parse_quantity(text, measure, 1).has_value(); });
}

/// Without the characters that would steer a terminal.
std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' ' || c == 127; }, ' ');
  return text;
}

std::string aligned(const std::vector<Names>& rows) {
  const auto width_of = [](const std::string& text) {
    return std::ranges::count_if(text, [](unsigned char c) { return (c & 0xC0) != 0x80; });
  };
  std::vector<std::ptrdiff_t> widths(rows[0].size());
  for (const Names& row : rows) {
    for (std::size_t c = 0; c < row.size(); ++c) widths[c] = std::max(widths[c], width_of(row[c]));
  }
  std::string text;
  for (const Names& row : rows) {
    for (std::size_t c = 0; c < row.size(); ++c) {
      const std::string gap(widths[c] - width_of(row[c]), ' ');
      text += c == 0 ? printable(row[c]) + gap : "  " + gap + printable(row[c]);
    }
    text += '\n';
  }
  return text;
}

}  // namespace

std::string csv_cell(std::string text) {
  const std::string_view start = trimmed(text);
  if (start.find_first_of("=+-@") == 0 && !is_quantity(text)) text.insert(0, "'");
  return text.find_first_of(",;\"\n\r\t") == std::string::npos ? text : quoted_cell(text);
}

std::string rounded(double value) { return fmt::format("{:.{}f}", value, decimals_for(value)); }

double SceneSummary::Cell::mean() const { return mean_of(values); }

double SceneSummary::Cell::deviation() const { return deviation_of(values); }

std::optional<Interval> SceneSummary::Cell::difference_from(const Cell& other) const {
  std::vector<double> differences;
  for (const auto& [repeat, own] : repeats) {
    if (other.repeats.contains(repeat))
      differences.push_back(mean_of(own) - mean_of(other.repeats.at(repeat)));
  }
  return differences.size() < 2 ? std::nullopt : std::optional(mean_interval(differences));
}

std::string SceneSummary::Cell::text() const {
  if (values.empty()) return "-";
  std::string text = rounded(mean());
  if (deviation() >= 1e-9) text += fmt::format(" ± {:.{}f}", deviation(), decimals_for(mean()));
  if (missing > 0) text += fmt::format(" ({} of {})", values.size(), values.size() + missing);
  return text;
}

std::vector<SceneSummary> summarise(const std::vector<Outcome>& outcomes) {
  std::vector<SceneSummary> scenes;
  std::map<std::string, std::size_t> rows;
  for (const auto& [run, scores, error, reused] : outcomes) {
    if (scenes.empty() || scenes.back().name != run->scene_name) {
      scenes.push_back({run->scene_name});
      rows.clear();
    }
    SceneSummary& scene = scenes.back();
    if (rows.emplace(run->label(), scene.rows.size()).second) scene.rows.push_back({run});
    SceneSummary::Row& row = scene.rows[rows[run->label()]];
    if (!error.empty()) row.error = (run->take.empty() ? "" : run->take + ": ") + error;
    if (error.empty() && run->seed == row.run->seed) row.clipped.push_back(run);
    for (const auto& [name, value] : scores) {
      add_once(scene.columns, name);
      row.cells[name].values.push_back(value);
      row.cells[name].repeats[run->take.empty() ? std::to_string(run->seed) : run->take].push_back(
          value);
      if (run->published.contains(name)) row.cells[name].published = run->published.at(name);
    }
    ++row.seeds;
    for (auto& [name, cell] : row.cells)
      cell.missing = row.seeds - static_cast<int>(cell.values.size());
  }
  return scenes;
}

std::string results_csv(const std::vector<Outcome>& outcomes) {
  Names keys;
  for (const Outcome& outcome : outcomes) {
    for (const Run::Setting& setting : outcome.run->grid) add_once(keys, setting.first);
  }
  const bool takes =
      std::ranges::any_of(outcomes, [](const Outcome& one) { return !one.run->take.empty(); });
  std::string text = "scene,variant,";
  for (const std::string& key : keys) text += csv_cell(key) + ",";
  text += fmt::format("seed,metric,value,unit,published,version{}\n", takes ? ",take" : "");
  for (const auto& [run, scores, error, reused] : outcomes) {
    std::string start = csv_cell(run->scene_name) + "," + csv_cell(run->variant_name) + ",";
    for (const std::string& key : keys) {
      const auto setting = std::ranges::find(run->grid, key, &Run::Setting::first);
      start += (setting == run->grid.end() ? "" : csv_cell(setting->second)) + ",";
    }
    for (const auto& [name, value] : scores) {
      const std::string published =
          run->published.contains(name) ? fmt::format("{}", run->published.at(name)) : "";
      text += fmt::format("{}{},{},{:.6g},{},{},{}{}\n", start, run->seed, csv_cell(name), value,
                          metric_named(name).unit, published, EARFIELD_VERSION,
                          takes ? "," + csv_cell(run->take) : "");
    }
  }
  return text;
}

std::string terminal_table(const std::vector<SceneSummary>& scenes) {
  Names tables;
  for (const SceneSummary& scene : scenes) {
    std::vector<Names> lines{{scene.name}, {""}};
    for (const SceneSummary::Row& row : scene.rows)
      lines.push_back({row.run->label() + (row.error.empty() ? "" : " (failed)")});
    for (const std::string& column : scene.columns) {
      const auto cell_of = [&](const SceneSummary::Row& row) {
        return row.cells.contains(column) ? row.cells.at(column) : SceneSummary::Cell();
      };
      const auto add_column = [&](const std::string& heading, const auto& text_of) {
        lines[0].push_back(heading);
        lines[1].push_back(metric_named(column).unit);
        for (std::size_t i = 0; i < scene.rows.size(); ++i)
          lines[i + 2].push_back(text_of(cell_of(scene.rows[i])));
      };
      add_column(column, [](const auto& cell) { return cell.text(); });
      if (std::ranges::any_of(scene.rows,
                              [&](const auto& row) { return cell_of(row).published.has_value(); }))
        add_column("published", [](const auto& cell) {
          return cell.published ? fmt::format("{}", *cell.published) : "-";
        });
    }
    tables.push_back(aligned(lines));
  }
  return joined(tables, "\n");
}

}  // namespace earfield
