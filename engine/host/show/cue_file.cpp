#include "engine/host/show/cue_file.h"

#include <sstream>

#include "engine/graph/conversion.h"
#include "engine/graph/yaml.h"
#include "engine/host/show/stored_graph.h"
#include "engine/io/files.h"

namespace earfield {
namespace {

/// In the order of MidiKnob::Kind.
constexpr std::array<const char*, 3> kKnobKeys{"cc", "note", "bend"};

void require_keys(const Value& map, const Names& known, std::string_view what) {
  if (!map.is_map() && !map.is_null())
    map.where.refuse(fmt::format("{} is a map with {}", what, listed(known)));
  for (const Value& key : map.keys) {
    if (std::ranges::count(known, key.text) == 0)
      key.where.refuse(
          fmt::format("unknown key '{}' in {}; {}", key.text, what, suggestion(key.text, known)));
  }
}

const std::vector<Value>& items_of(const Value& list, std::string_view key) {
  if (!list.is_list() && !list.is_null())
    list.where.refuse(fmt::format("'{}' is a list; start each entry with '- '", key));
  return list.items;
}

int whole_number(const Value& value, const std::string& key, int least, int most) {
  const double number = parse_number(value.text).value_or(least - 1);
  if (number < least || number > most || number != std::floor(number))
    value.where.refuse(fmt::format("'{}' takes a whole number from {} to {}, not '{}'", key, least,
                                   most, value.excerpt()));
  return static_cast<int>(number);
}

Cue read_cue(Value entry, int next_number) {
  require_keys(entry, {"number", "name", "fade", "graph", "values"}, "a cue");
  Cue cue{next_number, entry.take("name").text};
  if (const Value number = entry.take("number"); !number.is_null())
    cue.number = whole_number(number, "number", 1, kHighestCue);
  if (const Value fade = entry.take("fade"); !fade.is_null()) cue.fade_seconds = read_fade(fade);
  if (const Value graph = entry.take("graph"); !graph.is_null())
    cue.graph = read_stored_graph(graph);
  cue.values = read_settings(entry.take("values"));
  return cue;
}

MidiBinding read_binding(Value entry) {
  require_keys(entry, {"control", "channel", "cc", "note", "bend"}, "a MIDI binding");
  MidiBinding binding{{}, entry.take("control").text};
  if (const Value channel = entry.take("channel"); !channel.is_null())
    binding.knob.channel = whole_number(channel, "channel", 1, 16);
  if (binding.control.empty() || entry.keys.size() != 1)
    entry.where.refuse("a MIDI binding has a 'control', and one of 'cc', 'note' and 'bend'");
  const std::string& key = entry.keys[0].text;
  binding.knob.kind =
      static_cast<MidiKnob::Kind>(std::ranges::find(kKnobKeys, key) - kKnobKeys.begin());
  if (binding.knob.kind != MidiKnob::Kind::pitch_bend)
    binding.knob.number = whole_number(entry.items[0], key, 0, 127);
  return binding;
}

/// In quotes where YAML would take it for nothing.
std::string word(const std::string& text) {
  const bool is_null = text == "~" || lower_case(text) == "null" || text.starts_with("- ");
  return Value{.kind = Value::Kind::scalar, .text = text, .quoted = is_null}.yaml();
}

/// With its text as a block, so that a person can read it there.
std::string graph_entry(Value graph) {
  const Value* found = graph.find("text");
  if (found == nullptr || !found->text.ends_with('\n')) return graph.yaml() + "\n";
  std::istringstream lines(graph.take("text").text);
  std::string entry = "\n";
  for (std::size_t i = 0; i < graph.keys.size(); ++i)
    entry += fmt::format("      {}: {}\n", graph.keys[i].text, graph.items[i].yaml());
  entry += "      text: |2+\n";
  for (std::string line; std::getline(lines, line);)
    entry += (line.empty() ? "" : "        ") + line + "\n";
  return entry;
}

}  // namespace

std::string Cue::label() const {
  if (number == 0) return "";
  return fmt::format("cue {}{}{}", number, name.empty() ? "" : ", ",
                     name.substr(0, name.find('\n')));
}

std::string MidiKnob::label() const {
  const std::string name = kind == Kind::pitch_bend
                               ? "bend"
                               : fmt::format("{} {}", kind == Kind::note ? "note" : "CC", number);
  return channel == 1 ? name : fmt::format("{} ch {}", name, channel);
}

CueList CueList::parse(const std::string& text, const std::filesystem::path& path) {
  Value document =
      parse_versioned(text, Location::in(path.string(), path.parent_path()), "cue file");
  require_keys(document, {"cues", "midi"}, "a cue file");
  const Value cues = document.take("cues");
  const Value midi = document.take("midi");
  CueList list;
  int last = 0;
  for (const Value& entry : items_of(cues, "cues")) {
    Cue cue = read_cue(entry, last + 1);
    last = cue.number;
    if (std::ranges::count(list.cues, last, &Cue::number) > 0)
      entry.where.refuse(fmt::format("two cues have the number {}", last));
    list.put(std::move(cue));
  }
  std::ranges::transform(items_of(midi, "midi"), std::back_inserter(list.midi), read_binding);
  return list;
}

CueList CueList::read(const std::filesystem::path& path) {
  return parse(disk().text(path, kMostYamlMegabytes), path);
}

std::string CueList::yaml(const std::filesystem::path& folder) const {
  std::string text = fmt::format("earfield: {}\n{}", kFormatVersion, midi.empty() ? "" : "midi:\n");
  for (const auto& [knob, control] : midi) {
    text +=
        fmt::format("  - {{control: {}, channel: {}, {}: {}}}\n", word(control), knob.channel,
                    kKnobKeys[static_cast<int>(knob.kind)],
                    knob.kind == MidiKnob::Kind::pitch_bend ? "true" : std::to_string(knob.number));
  }
  text += "cues:\n";
  // Each graph is written once, and later cues have an alias.
  Names graphs;
  for (const Cue& cue : cues) {
    text += fmt::format("  - number: {}\n    name: {}\n    fade: {:.7g}s\n", cue.number,
                        word(cue.name), cue.fade_seconds);
    if (cue.graph) {
      const std::string entry = graph_entry(store_graph(*cue.graph, folder));
      const auto known = std::ranges::find(graphs, entry) - graphs.begin();
      const bool is_new = known == std::ssize(graphs);
      if (is_new) graphs.push_back(entry);
      text += is_new ? fmt::format("    graph: &graph{}{}{}", known + 1,
                                   entry.starts_with('\n') ? "" : " ", entry)
                     : fmt::format("    graph: *graph{}\n", known + 1);
    }
    text += "    values:\n";
    for (const auto& [control, value] : cue.values)
      text += fmt::format("      {}: {}\n", word(control), word(value));
  }
  return text;
}

const Cue& CueList::find(const std::string& key) const {
  auto found = std::ranges::find(cues, parse_number(key).value_or(0), &Cue::number);
  if (found == cues.end()) found = std::ranges::find(cues, key, &Cue::name);
  if (found != cues.end()) return *found;
  if (cues.empty() || parse_number(key)) fail("there is no cue {}", key);
  fail("there is no cue '{}'; {}", key, suggestion(key, names_of(cues)));
}

void CueList::put(Cue cue) {
  std::erase_if(cues, [&](const Cue& other) { return other.number == cue.number; });
  const auto place = std::ranges::upper_bound(cues, cue.number, {}, &Cue::number);
  cues.insert(place, std::move(cue));
}

std::filesystem::path usual_cue_file(const std::string& graph) {
  return path_named(graph, {}).replace_extension(".cues.yaml");
}

Settings read_settings(const Value& values) {
  if (!values.is_null() &&
      !(values.is_map() && std::ranges::all_of(values.items, &Value::is_scalar)))
    values.where.refuse("'values' gives each control one value, as in {trim.gain: -6dB}");
  Settings settings;
  for (std::size_t i = 0; i < values.keys.size(); ++i)
    settings.push_back({values.keys[i].text, values.items[i].text});
  return settings;
}

double read_fade(const Value& value) {
  const auto seconds = parse_quantity(value.text, Measure::duration, 0);
  if (!seconds || !(*seconds >= 0 && *seconds <= kLongestFadeSeconds))
    value.where.refuse(fmt::format("a fade takes 0 to {} s, as in 2s or 500ms, not '{}'",
                                   kLongestFadeSeconds, value.excerpt()));
  return *seconds;
}

}  // namespace earfield
