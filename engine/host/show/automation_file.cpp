#include "engine/host/show/automation_file.h"

#include "engine/graph/yaml.h"
#include "engine/host/show/cue_file.h"
#include "engine/host/show/stored_graph.h"
#include "engine/io/table.h"
#include "engine/io/table_cells.h"

namespace earfield {
namespace {

constexpr double kLatestSeconds = 1e8;

std::string graph_cell(const Change& change, const std::filesystem::path& folder) {
  Value graph = store_graph(*change.graph, folder);
  if (!change.values.empty()) {
    if (graph.is_scalar()) graph = {Value::Kind::map, "", {graph}, {Value::scalar("file")}};
    Value values;
    for (const auto& [control, value] : change.values) values.set(control, Value::scalar(value));
    graph.set("values", std::move(values));
  }
  // The text is in quotes, where YAML has an escape for what a table takes for a comment.
  std::string line;
  for (const char c : graph.yaml()) line += c == '#' ? "\\x23" : std::string{c};
  return quoted_cell(line);
}

std::string value_cell(const Change& change, const std::filesystem::path& folder) {
  if (change.graph) return graph_cell(change, folder);
  const auto& [control, value] = change.setting;
  return control == kSetRow ? quoted_cell(rebased_setting(value, {}, folder)) : value;
}

/// Seconds, or minutes and seconds as the panel shows them.
double time_in(const Table& table) {
  const std::string cell = table.text("time");
  const std::size_t colon = cell.find(':');
  if (colon == std::string::npos) return table.number("time", kLatestSeconds);
  const double minutes = parse_number(cell.substr(0, colon)).value_or(-1);
  const double seconds = parse_number(cell.substr(colon + 1)).value_or(-1);
  if (std::signbit(minutes) || seconds < 0 || seconds >= 60 || minutes > kLatestSeconds / 60)
    table.refuse(fmt::format("'time' is '{}'; write seconds, or minutes as in 1:07.5", cell));
  return 60 * minutes + seconds;
}

/// Where a spreadsheet has written "-3,5".
std::string with_decimal_point(const std::string& cell) {
  std::string pointed = cell;
  std::ranges::replace(pointed, ',', '.');
  std::string_view rest = pointed;
  return take_number(rest) && rest.find('.') == std::string_view::npos ? pointed : cell;
}

}  // namespace

std::vector<Change> read_automation(const std::filesystem::path& path, const Warn& warn) {
  Table table(path,
              {{"time", Measure::duration, {"t", "seconds", "at"}},
               {"control", Measure::none, {"parameter", "param", "name"}},
               {"value", Measure::none, {"to"}},
               {"fade", Measure::duration, {"ramp", "fadetime"}, true}},
              warn);
  table.require({"time", "control", "value"});
  std::vector<Change> changes;
  while (table.next()) {
    const double seconds = time_in(table);
    Change change{seconds, {table.text("control"), table.text("value")}};
    change.where = Location::in(table.place(), path.parent_path());
    if (!table.is_blank("fade"))
      change.fade_seconds =
          read_fade(Value::scalar(fmt::format("{}", table.number("fade")), change.where));
    auto& [control, value] = change.setting;
    if (control == kGraphRow || control == kEditRow) {
      Value graph = value.find_first_of("{\"") == 0 ? parse_yaml(value, change.where)
                                                    : Value::scalar(value, change.where);
      change.values = read_settings(graph.take("values"));
      change.graph = read_stored_graph(graph);
    } else if (control == kSetRow) {
      if (seconds > 0 || value.find('=') == std::string::npos || value[0] == '=')
        table.refuse("a 'set' row has KEY=VALUE as after --set, at the time 0");
      value = rebased_setting(value, path.parent_path(), {});
    } else if (control != kCueRow && control != kOriginRow) {
      value = with_decimal_point(value);
    }
    changes.push_back(std::move(change));
  }
  std::ranges::stable_sort(changes, {}, &Change::seconds);
  return changes;
}

std::string automation_header() { return "# earfield: 1\ntime,control,value,fade\n"; }

std::string automation_row(const Change& change, const std::filesystem::path& folder) {
  const double fade = change.fade_seconds.value_or(0);
  return fmt::format("{:.6f},{},{},{}\n", change.seconds, change.setting.control,
                     value_cell(change, folder), fade > 0 ? fmt::format("{:.7g}", fade) : "");
}

}  // namespace earfield
