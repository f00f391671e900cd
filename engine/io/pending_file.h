#pragma once

#include <filesystem>
#include <string_view>

namespace earfield {

/// A file that takes its name only when it is complete. Until `commit`, whatever had that name is
/// untouched; without it, nothing is left behind. A device or a pipe is written directly.
class PendingFile {
 public:
  explicit PendingFile(const std::filesystem::path& destination);
  ~PendingFile();
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;

  /// Where to write.
  const std::filesystem::path& path() const { return draft_; }
  void write(std::string_view text);
  void commit();

 private:
  std::filesystem::path destination_;
  std::filesystem::path draft_;
};

/// Replaces a file whole, or not at all.
void write_text(const std::filesystem::path& path, std::string_view text);

/// The same, and it is on the disk when this returns, so that a power cut keeps it too.
void write_text_durably(const std::filesystem::path& path, std::string_view text);

/// A name beside `path` that no file has: "show.1.wav" for "show.wav".
std::filesystem::path spare_name(const std::filesystem::path& path);

/// Makes a folder and its parents, unless they exist.
void make_folder(const std::filesystem::path& path);

/// Whether two paths name one file, which need not exist yet.
bool same_file(const std::filesystem::path& a, const std::filesystem::path& b);

}  // namespace earfield
