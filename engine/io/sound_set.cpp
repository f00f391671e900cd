#include "engine/io/sound_set.h"

#include <cstring>

#include <glob.h>

#include "engine/graph/channel_labels.h"
#include "engine/io/table_heading.h"
#include "engine/text/user_error.h"

namespace earfield {

namespace {

/// One step of 16 bits, which is all that dither leaves of silence.
constexpr float kSilentPeak = 1.01F / 32768;

/// "take" comes before "take-2", and "mic2" before "mic10".
bool counts_before(const std::filesystem::path& a, const std::filesystem::path& b) {
  const auto stem = [](std::filesystem::path path) {
    return lower_case(path.replace_extension().string());
  };
  const int order = strverscmp(stem(a).c_str(), stem(b).c_str());
  return order != 0 ? order < 0 : a < b;
}

Names sounds_in(const std::filesystem::path& folder) {
  Names paths = sound_files_in(folder);
  if (paths.empty()) fail("the folder {} has no sound files that can be read", folder.string());
  return paths;
}

/// A pattern that the shell was kept from expanding; itself if nothing matches.
Names files_matching(const std::string& pattern) {
  glob_t found{};
  glob(pattern.c_str(), GLOB_NOCHECK | GLOB_NOESCAPE, nullptr, &found);
  Names paths(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  globfree(&found);
  std::ranges::sort(paths, counts_before);
  return paths;
}

/// "L" for "mix.L.wav" or "mix_L.wav".
std::string last_word(const std::filesystem::path& path) {
  const std::string stem = path.stem().string();
  return stem.substr(stem.find_last_of("._- ") + 1);
}

}  // namespace

Names sound_files_in(const std::filesystem::path& folder) {
  for (const Names& extensions :
       {Names{".wav", ".flac", ".aiff", ".aif", ".caf", ".w64", ".ogg", ".rf64"},
        Names{".bwf", ".mp3", ".m4a", ".opus", ".wv", ".aac"}}) {
    Names paths;
    std::error_code error;
    for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
      const bool hidden = entry.path().filename().string().starts_with('.');
      if (!hidden &&
          std::ranges::count(extensions, lower_case(entry.path().extension().string())) > 0)
        paths.push_back(entry.path());
    }
    std::ranges::sort(paths, counts_before);
    if (!paths.empty()) return paths;
  }
  return {};
}

bool are_namesakes(const std::string& a, const std::string& b) {
  const auto letters = [](const std::string& name) {
    std::string text = heading_key(name);
    std::erase_if(text, [](unsigned char c) { return std::isdigit(c) != 0; });
    return text;
  };
  return letters(a) == letters(b);
}

Names in_counting_order(Names names) {
  for (auto first = names.begin(); first != names.end();) {
    const auto last = std::find_if(
        first, names.end(), [&](const std::string& name) { return !are_namesakes(name, *first); });
    const std::span run(first, last);
    // Most locales sort by letters and digits alone.
    if (std::ranges::is_sorted(run) || std::ranges::is_sorted(run, {}, heading_key))
      std::ranges::sort(run, counts_before);
    first = last;
  }
  return names;
}

SoundSet::SoundSet(const Names& names, int block) {
  for (const std::string& name : names) {
    std::error_code ignored;
    const auto status = std::filesystem::status(name, ignored);
    const Names files = name == "-" || (exists(status) && !is_directory(status))
                            ? Names{name}
                            : (exists(status) ? sounds_in(name) : files_matching(name));
    paths_.insert(paths_.end(), files.begin(), files.end());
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
  return readers_[0].name();
}

std::string SoundSet::order() const {
  Names files;
  for (int i = 0, first = 1; i < std::ssize(readers_); first += readers_[i++].channels()) {
    const int last = first + readers_[i].channels() - 1;
    files.push_back(fmt::format("{}{} {}", first, last > first ? fmt::format("-{}", last) : "",
                                paths_[i].filename().string()));
  }
  return joined(files, ", ");
}

Names SoundSet::labels() const {
  if (readers_.size() == 1) return readers_[0].facts().labels;
  if (channels() != std::ssize(paths_)) return {};
  Names labels;
  for (const auto& path : paths_) {
    const std::string label = speaker_named(last_word(path));
    if (label.empty() || std::ranges::count(labels, label) > 0) return {};
    labels.push_back(label);
  }
  return labels;
}

Names SoundSet::take_remarks() {
  Names remarks;
  remarks_taken_.resize(readers_.size());
  for (std::size_t i = 0; i < readers_.size(); ++i) {
    const Names& all = readers_[i].facts().doubts;
    for (; remarks_taken_[i] < all.size(); ++remarks_taken_[i])
      remarks.push_back(all[remarks_taken_[i]]);
  }
  return remarks;
}

std::optional<Picture> SoundSet::picture() const {
  for (const SoundReader& reader : readers_) {
    if (reader.facts().picture) return reader.facts().picture;
  }
  return {};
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
  if (peak_ <= kSilentPeak) peak_ = std::max(peak_, peak_of(rows));
  return most;
}

Names SoundSet::take_doubts() {
  Names messages = take_remarks();
  if (peak_ <= kSilentPeak)
    messages.push_back(
        fmt::format("{} is {}silence; was the right input recorded, and unmuted?", name(),
                    peak_ == 0 ? "all " : "below -90 dB throughout, and so all but "));
  for (std::size_t i = 0; i < readers_.size(); ++i) {
    const std::string& file = readers_[i].name();
    const double seconds = static_cast<double>(frames_read_[i]) / rate();
    if (readers_[i].truncated()) {
      messages.push_back(
          fmt::format("{} is cut short; took the {:.2f} s that it has", file, seconds));
    } else if (frames_read_[i] < std::ranges::max(frames_read_)) {
      messages.push_back(fmt::format(
          "{} ends before the others, at {:.3f} s; they must start together", file, seconds));
    }
  }
  return messages;
}

}  // namespace earfield
