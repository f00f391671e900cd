#include "engine/io/array_file.h"

#include <algorithm>

#include "engine/io/table.h"

namespace earfield {
namespace {

constexpr std::size_t kMostMicrophones = 1024;
/// Wider than any array in a room, and narrower than a small one written in millimetres.
constexpr double kSuspectRadius = 8;

}  // namespace

std::vector<Microphone> read_array(const std::filesystem::path& path, const Warn& warn) {
  Table table(path,
              {{"x", Measure::length}, {"y", Measure::length}, {"z", Measure::length}, {"group"}},
              warn);
  table.require({"x", "y"});
  std::vector<Microphone> microphones;
  Names groups;
  while (table.next()) {
    if (microphones.size() == kMostMicrophones) {
      table.refuse(fmt::format("an array may have {} microphones at most", kMostMicrophones));
    }
    const std::string group = table.text("group");
    if (std::ranges::count(groups, group) == 0) groups.push_back(group);
    microphones.push_back({{table.number("x"), table.number("y"), table.number("z")},
                           static_cast<int>(std::ranges::find(groups, group) - groups.begin())});
  }
  if (microphones.empty()) table.refuse("the array has no microphones");
  const double radius = MicArray(microphones).radius();
  if (radius > kSuspectRadius && !table.has_unit("x")) {
    warn(
        fmt::format("{}: the array is {:.0f} m across; if those are millimetres, head the columns "
                    "'x (mm)', 'y (mm)' and 'z (mm)'",
                    path.string(), 2 * radius));
  }
  return microphones;
}

std::string array_table(const std::vector<Microphone>& microphones) {
  std::string text = "# earfield: 1\nx,y,z,group\n";
  for (const Microphone& microphone : microphones) {
    const auto [x, y, z] = microphone.position;
    text += fmt::format("{:.9g},{:.9g},{:.9g},{}\n", x, y, z, microphone.group + 1);
  }
  return text;
}

}  // namespace earfield
