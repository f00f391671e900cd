#include "engine/io/pending_file.h"

#include <atomic>
#include <cerrno>
#include <cstring>
#include <fstream>

#include <fcntl.h>
#include <unistd.h>

#include "engine/io/descriptor.h"
#include "engine/text/user_error.h"

namespace earfield {

namespace fs = std::filesystem;

PendingFile::PendingFile(const fs::path& destination)
    : destination_(destination), draft_(destination) {
  std::error_code error;
  const fs::file_status existing = fs::status(destination, error);
  if (is_directory(existing) || !destination.has_filename()) {
    fail("cannot write '{}': name a file, not a folder", destination.string());
  }
  if (exists(existing)) {
    if (access(destination.c_str(), W_OK) != 0)
      fail("cannot write {}: {}", destination.string(), std::strerror(errno));
    if (!is_regular_file(existing)) return;
    destination_ = fs::canonical(destination);
  }
  static std::atomic<int> serial = 0;
  draft_ = destination_.parent_path() / fmt::format(".earfield-{}-{}.part", getpid(), ++serial);
  if (!std::ofstream(draft_))
    fail("cannot write {}: {}", destination.string(), std::strerror(errno));
  if (exists(existing)) fs::permissions(draft_, existing.permissions(), error);
}

PendingFile::~PendingFile() {
  std::error_code ignored;
  if (draft_ != destination_) fs::remove(draft_, ignored);
}

void PendingFile::commit() {
  if (draft_ == destination_) return;
  std::error_code error;
  fs::rename(draft_, destination_, error);
  if (error) fail("cannot write {}: {}", destination_.string(), error.message());
  draft_ = destination_;
}

void PendingFile::write(std::string_view text) {
  std::ofstream file(draft_, std::ios::binary);
  file << text;
  file.close();
  if (!file) fail("cannot write {}: {}", destination_.string(), std::strerror(errno));
}

void write_text(const fs::path& path, std::string_view text) {
  PendingFile pending(path);
  pending.write(text);
  pending.commit();
}

void write_text_durably(const fs::path& path, std::string_view text) {
  const auto flush = [](const fs::path& name) {
    return fsync(Descriptor(open(name.c_str(), O_RDONLY | O_CLOEXEC)).number()) == 0;
  };
  PendingFile pending(path);
  pending.write(text);
  if (!flush(pending.path())) fail("cannot write {}: {}", path.string(), std::strerror(errno));
  pending.commit();
  // Some file systems cannot flush a folder.
  flush(absolute(pending.path()).parent_path());
}

fs::path spare_name(const fs::path& path) {
  std::error_code ignored;
  fs::path spare;
  for (int n = 1; spare.empty() || exists(spare, ignored); ++n)
    spare = fs::path(path).replace_extension(fmt::format("{}{}", n, path.extension().string()));
  return spare;
}

void make_folder(const fs::path& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) fail("cannot make the folder {}: {}", path.string(), error.message());
}

bool same_file(const fs::path& a, const fs::path& b) {
  std::error_code error;
  if (exists(a, error)) return is_regular_file(a, error) && equivalent(a, b, error);
  return weakly_canonical(absolute(a, error), error) == weakly_canonical(absolute(b, error), error);
}

}  // namespace earfield
