#include "engine/host/show/automation_file.h"

#include "engine/graph/yaml.h"
#include "engine/host/show/cue_file.h"
#include "engine/host/show/stored_graph.h"
#include "engine/io/table.h"

namespace earfield {
namespace {

constexpr double kLatestSeconds = 1e8;

/// A graph's text is in quotes, where YAML has an escape for what a table takes for a comment.
std::string graph_cell(const Change& change, const std::filesystem::path& folder) {
  Value graph = store_graph(*change.graph, folder);
  if (!change.values.empty()) {
    if (graph.is_scalar()) graph = {Value::Kind::map, "", {graph}, {Value::scalar("file")}};
    Value values;
    for (const auto& [control, value] : change.values) values.set(control, Value::scalar(value));
    graph.set("values", std::move(values));
  }
  std::string cell = "\"";
  for (const char c : graph.yaml())
    cell += c == '"' ? "\"\"" : (c == '#' ? "\\x23" : std::string{c});
  return cell + '"';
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
    const double seconds = table.number("time", kLatestSeconds);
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
                     change.graph ? graph_cell(change, folder) : change.setting.value,
                     fade > 0 ? fmt::format("{:.7g}", fade) : "");
}

}  // namespace earfield
