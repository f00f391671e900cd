#include "tools/lab/ablation/takes.h"

#include <cstring>

#include "engine/graph/stock.h"
#include "engine/io/sound_set.h"

namespace earfield {
namespace {

namespace fs = std::filesystem;

struct Take {
  std::string name;
  fs::path recording;
  /// Empty unless it has one to itself.
  fs::path folder;
};

std::vector<fs::path> entries_of(const fs::path& folder) {
  std::error_code ignored;
  std::vector<fs::path> paths(fs::directory_iterator(folder, ignored), {});
  std::ranges::sort(paths, [](const fs::path& a, const fs::path& b) {
    return strverscmp(a.c_str(), b.c_str()) < 0;
  });
  return paths;
}

std::vector<Take> takes_in(const fs::path& folder) {
  std::vector<Take> takes;
  for (const fs::path file : sound_files_in(folder)) takes.push_back({file.stem(), file});
  for (const fs::path& own : entries_of(folder)) {
    for (const fs::path file : sound_files_in(own)) {
      if (file.stem() == "mics") takes.push_back({own.filename(), file, own});
    }
  }
  return takes;
}

/// What `value` names for one take; nothing if that is the same for all.
std::optional<fs::path> file_for(const Take& take, const Value& value, bool is_sound) {
  std::error_code ignored;
  if (!value.is_scalar()) return {};
  if (!take.folder.empty() && is_regular_file(take.folder / value.text, ignored))
    return take.folder / value.text;
  const fs::path folder = path_named(value.text, value.where.folder());
  if (!is_directory(folder, ignored)) return {};
  const Names sounds = sound_files_in(folder);
  for (const fs::path& file : entries_of(folder)) {
    if (file.stem() == take.name && (std::ranges::count(sounds, file.string()) > 0) == is_sound)
      return file;
  }
  value.where.refuse(fmt::format("{} has no file for the take '{}'", folder.string(), take.name));
}

}  // namespace

std::vector<std::pair<std::string, Value>> takes_of(const Value& scene) {
  const Value* recording = scene.find("recording");
  if (recording == nullptr || !recording->is_scalar()) return {{"", scene}};
  const fs::path folder = path_named(recording->text, recording->where.folder());
  if (std::error_code ignored; !is_directory(folder, ignored)) return {{"", scene}};

  std::vector<std::pair<std::string, Value>> scenes;
  for (const Take& take : takes_in(folder)) {
    if (std::ranges::count(scenes, take.name, [](const auto& one) { return one.first; }) > 0)
      recording->where.refuse(
          fmt::format("two takes in {} are called '{}'", folder.string(), take.name));
    Value& own = scenes.emplace_back(take.name, scene).second;
    for (std::size_t k = 0; k < own.keys.size(); ++k) {
      const std::string& key = own.keys[k].text;
      const auto file = key == "recording"
                            ? take.recording
                            : file_for(take, own.items[k], key == "ears" || key == "sources");
      if (file) own.items[k].text = absolute(*file);
    }
  }
  if (scenes.empty())
    recording->where.refuse(
        fmt::format("{} has no sound files, and no folders with a mics.wav", folder.string()));
  return scenes;
}

}  // namespace earfield
