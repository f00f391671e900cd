#include "engine/io/sound_set.h"

#include <cstring>

#include "engine/text/user_error.h"

namespace earfield {

namespace {

std::vector<std::filesystem::path> sounds_in(const std::filesystem::path& folder) {
  const Names extensions{".wav", ".flac", ".aiff", ".aif", ".caf", ".w64", ".ogg", ".rf64"};
  std::vector<std::filesystem::path> paths;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    const bool hidden = entry.path().filename().string().starts_with('.');
    if (!hidden &&
        std::ranges::count(extensions, lower_case(entry.path().extension().string())) > 0)
      paths.push_back(entry);
  }
  if (paths.empty()) fail("the folder {} has no sound files that can be read", folder.string());
  std::ranges::sort(
      paths, [](const auto& a, const auto& b) { return strverscmp(a.c_str(), b.c_str()) < 0; });
  return paths;
}

}  // namespace

SoundSet::SoundSet(const Names& names, int block) {
  for (const std::string& name : names) {
    std::error_code ignored;
    if (name != "-" && std::filesystem::is_directory(name, ignored)) {
      std::ranges::copy(sounds_in(name), std::back_inserter(paths_));
    } else {
      paths_.emplace_back(name);
    }
  }
  for (const auto& path : paths_) {
    if (readers_.emplace_back(path, block).rate() != rate())
      fail("{} is at {} Hz, but {} at {} Hz", path.string(), readers_.back().rate(),
           paths_[0].string(), rate());
  }
  frames_read_.resize(paths_.size());
}

std::string SoundSet::name() const {
  if (paths_.size() > 1)
    return fmt::format("the input ({} to {})", paths_[0].string(), paths_.back().string());
  return paths_[0] == "-" ? "standard input" : paths_[0].string();
}

int SoundSet::channels() const {
  int channels = 0;
  for (const SoundReader& reader : readers_) channels += reader.channels();
  return channels;
}

std::int64_t SoundSet::frames() const {
  return std::ranges::max_element(readers_, {}, &SoundReader::frames)->frames();
}

bool SoundSet::repeatable() const {
  return std::ranges::all_of(paths_,
                             [](const auto& path) { return path != "-" && is_regular_file(path); });
}

int SoundSet::read(Rows rows) {
  int most = 0;
  for (int i = 0, first = 0; i < std::ssize(readers_); first += readers_[i++].channels()) {
    const int frames = readers_[i].read(rows.slice(first, readers_[i].channels()));
    frames_read_[i] += frames;
    most = std::max(most, frames);
  }
  return most;
}

Names SoundSet::doubts() const {
  Names messages;
  for (std::size_t i = 0; i < readers_.size(); ++i) {
    const double seconds = static_cast<double>(frames_read_[i]) / rate();
    if (readers_[i].may_be_reordered()) {
      messages.push_back(
          fmt::format("most encoders reorder an Ogg file's channels, and those of {} were taken as "
                      "they lie; 'ffmpeg -i FILE -f wav -' puts them back",
                      paths_[i].string()));
    }
    if (readers_[i].truncated()) {
      messages.push_back(fmt::format("{} is cut short; took the {:.2f} s that it has",
                                     paths_[i].string(), seconds));
    } else if (frames_read_[i] < std::ranges::max(frames_read_)) {
      messages.push_back(
          fmt::format("{} ends before the others, at {:.3f} s; they must start together",
                      paths_[i].string(), seconds));
    }
  }
  return messages;
}

}  // namespace earfield
