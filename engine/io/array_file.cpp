#include "engine/io/array_file.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "engine/graph/yaml.h"
#include "engine/io/array_patterns.h"
#include "engine/io/array_positions.h"
#include "engine/io/array_shapes.h"
#include "engine/io/foreign_arrays.h"
#include "engine/io/pattern_file.h"
#include "engine/io/sofa_array.h"
#include "engine/space/ambisonics.h"

namespace earfield {
namespace {

constexpr std::size_t kMostMicrophones = 1024;

Vec3 axis_of_row(const Table& table, Vec3 position) {
  const char* azimuth = table.has("azimuth") ? "azimuth" : "az";
  const char* elevation = table.has("elevation") ? "elevation" : "el";
  if (table.is_blank(azimuth) && table.is_blank(elevation)) return unit(position);
  return direction(table.number(azimuth), table.number(elevation));
}

/// The number in "3", "M3" or "mic 3".
std::optional<int> number_in_label(const std::string& label) {
  const std::string digits =
      label.substr(std::min(label.find_first_of("-0123456789"), label.size()));
  const auto number =
      parse_number(digits.starts_with('-') && digits != label ? digits.substr(1) : digits);
  if (!number || *number < 0 || *number > kMostChannels || *number != std::floor(*number))
    return {};
  return static_cast<int>(*number);
}

/// Puts the microphones in the order of the numbers in `column`, which count from 0 or 1. Channels
/// with gaps are those of a wider recording.
void apply_numbers(ArrayDescription& array, const Names& labels, const std::string& column,
                   const std::string& name, const Warn& warn) {
  std::map<int, Microphone> numbered;
  std::vector<int> numbers;
  for (std::size_t m = 0; m < labels.size(); ++m) {
    const auto number = number_in_label(labels[m]);
    if (!number) return;
    numbered.emplace(numbers.emplace_back(*number), array.microphones[m]);
  }
  const int first = std::min(numbered.begin()->first, 1);
  const bool unbroken = numbered.rbegin()->first - first + 1 == array.size();
  if (numbered.size() < numbers.size() || (!unbroken && column != "channel")) {
    // Each group may count from 1 again.
    const bool one_group =
        std::ranges::count(array.microphones, 0, &Microphone::group) == array.size();
    if (column == "channel" || (one_group && !std::ranges::is_sorted(numbers)))
      warn(
          fmt::format("{}: the {} numbers repeat or have gaps, so the rows' own order is taken as "
                      "that of the channels",
                      name, column));
    return;
  }
  if (column != "channel" && !std::ranges::is_sorted(numbers))
    warn(fmt::format(
        "{}: the channels are taken in the order of the microphones' numbers, not of the rows",
        name));
  for (const int number : numbers) array.listed.push_back(number - first);
  array.microphones.clear();
  for (const auto& [number, microphone] : numbered) {
    array.microphones.push_back(microphone);
    if (!unbroken || array.device_channels > 0) array.channels.push_back(number - first);
  }
}

/// `file` is where any files of patterns are looked for.
ArrayDescription read_rows(Table table, const File& file, const std::string& name, const Warn& warn,
                           int channels) {
  table.warn_of_ignored(warn);
  Table first_pass = table;
  ArrayPositions positions(first_pass);
  for (std::size_t count = 0; first_pass.next(); ++count) {
    if (count == kMostMicrophones)
      first_pass.refuse(fmt::format("an array may have {} microphones at most", kMostMicrophones));
    positions.add();
  }

  ArrayDescription array;
  const std::string numbering = table.has("channel") ? "channel" : "microphone";
  Names labels;
  Names groups;
  ArrayPatterns patterns(table, file, warn);
  for (const Vec3 position : positions.all(name, warn)) {
    table.next();
    labels.push_back(table.is_blank(numbering) ? "" : table.text(numbering));
    const std::string group = table.text("group");
    if (std::ranges::count(groups, group) == 0) groups.push_back(group);
    array.microphones.push_back(
        {position, static_cast<int>(std::ranges::find(groups, group) - groups.begin()),
         patterns.of_row(position),
         positions.spherical() ? unit(position) : axis_of_row(table, position)});
  }
  if (labels.empty()) table.refuse("the array has no microphones");
  if (const double count = table.setting("device channels").value_or(0); table.has("channel"))
    array.device_channels = static_cast<int>(std::clamp<double>(count, 0, kMostChannels));
  apply_numbers(array, labels, numbering, name, warn);
  if (array.device_channels > 0 &&
      (array.channels.empty() || array.channels.back() >= array.device_channels))
    fail("{}: each microphone needs its own channel, among the device's {}", name,
         array.device_channels);
  patterns.complete(array.microphones, channels);

  return array;
}

bool is_document(const File& file, std::string_view text) {
  return has_extension(file.path(), ".json") || has_extension(file.path(), ".yaml") ||
         has_extension(file.path(), ".yml") ||
         trimmed(text.substr(0, text.find('\n'))).starts_with('{') || text.starts_with("[[") ||
         text.starts_with("[\n");
}

Table open_table(const File& file, const Warn& warn, int channels) {
  constexpr std::size_t kMostMegabytes = 16;
  const Table::Text text{file.name(), file.text(kMostMegabytes)};
  if (is_document(file, text.contents)) {
    const Value document = parse_yaml(text.contents, {Location::in(text.name).origin, 1, 1});
    // A table may have been stored under any name.
    if (!document.is_scalar())
      return {array_in_document(document, text.name, channels, warn), array_columns()};
  }
  Table table(text, array_columns());
  if (table.has_header()) return table;
  if (auto reshaped = reshaped_array(Table(table).take_cells(), text.name, channels, warn))
    return {std::move(*reshaped), array_columns()};
  constexpr std::size_t kWidest = 8;
  if (table.width() > kWidest) table.refuse("add a header that names the columns");
  return table;
}

}  // namespace

std::vector<int> ArrayDescription::in_own_order(std::vector<int> picked) const {
  if (picked == listed) std::ranges::sort(picked);
  return picked;
}

std::vector<int> ArrayDescription::channels_among(int available) const {
  if (device_channels > 0 ? available == device_channels
                          : !channels.empty() && std::ranges::max(channels) < available)
    return channels;
  std::vector<int> all(available == size() ? available : 0);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

ArrayDescription describe_array(const File& file, const Warn& warn, int channels) {
  if (has_extension(file.path(), ".sofa")) return {read_sofa_array(file)};
  if (!has_extension(file.path(), ".xml") && !has_extension(file.path(), ".cfg"))
    return read_rows(open_table(file, warn, channels), file, file.name(), warn, channels);
  ArrayDescription array = has_extension(file.path(), ".xml")
                               ? ArrayDescription{read_acoular_array(file)}
                               : read_odas_array(file);
  if (array.microphones.empty() || array.microphones.size() > kMostMicrophones)
    fail("{}: an array has 1 to {} microphones, not {}", file.name(), kMostMicrophones,
         array.size());
  warn_of_bare_units(array.microphones, file.name(), warn);
  return array;
}

ArrayDescription describe_array(const Arguments& args, const Warn& warn, int channels) {
  const Value& value = args["array"].value;
  if (value.is_scalar()) return describe_array(File::named(args, "array"), warn, channels);
  const std::string name = args.locate("array", "'array'");
  return read_rows({array_in_document(value, name, channels, warn), array_columns()},
                   {args.resources(), value.where.folder() / "array"}, name, warn, channels);
}

std::string channels_of(const ArrayDescription& array, const std::string& name) {
  const std::string subject = name.empty() ? "the array" : fmt::format("array '{}'", name);
  if (!MicArray(array.microphones).ambisonic())
    return fmt::format("{} has {}{}", subject, counted(array.size(), "microphone"),
                       array.device_channels > 0
                           ? fmt::format(", among its device's {} channels", array.device_channels)
                           : "");
  Names sizes;
  for (const int size :
       AmbisonicFormat::named(array.microphones[0].directivity->label().pattern)->sizes())
    sizes.push_back(std::to_string(size));
  return fmt::format("{} is Ambisonics of {} channels", subject, listed(sizes, "or"));
}

std::vector<std::filesystem::path> files_behind_array(const File& file) {
  constexpr std::uintmax_t kMostBytes = 1 << 20;
  // A pipe must be left for its reader.
  if (file.size().value_or(UINTMAX_MAX) > kMostBytes || has_extension(file.path(), ".sofa"))
    return {};
  std::vector<std::filesystem::path> files;
  try {
    Table table = open_table(file, ignore_warning, 0);
    while (table.has("pattern") && table.next()) {
      const File part = file.beside(table.text("pattern"));
      if (!part.size() || std::ranges::count(files, part.path()) > 0) continue;
      files.push_back(part.path());
      if (!has_extension(part.path(), ".sofa") && lists_measurements(part))
        std::ranges::copy(measured_files(part), std::back_inserter(files));
    }
  } catch (const UserError&) {
    // Whoever reads it as an array reports the fault.
  }
  return files;
}

std::string array_table(const std::vector<Microphone>& microphones) {
  const bool directional = MicArray(microphones).directional();
  std::string text = "# earfield: 1\nx,y,z,group";
  if (directional) text += ",pattern,azimuth,elevation,size";
  for (const auto& [position, group, directivity, axis] : microphones) {
    text += fmt::format("\n{:.9g},{:.9g},{:.9g},{}", position.x, position.y, position.z, group + 1);
    if (!directivity) continue;
    text += fmt::format(",\"{}\",{:.9g},{:.9g},{:.9g}", directivity->label().pattern,
                        azimuth_degrees(axis), elevation_degrees(axis), directivity->label().size);
  }
  return text + "\n";
}

}  // namespace earfield
