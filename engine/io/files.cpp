#include "engine/io/files.h"

#include <atomic>
#include <cerrno>
#include <cstring>
#include <fstream>

#include <sys/stat.h>

#include "engine/io/array_file.h"
#include "engine/io/motion_file.h"
#include "engine/text/encoding.h"

namespace earfield {
namespace {

namespace fs = std::filesystem;

void require_within(std::size_t size, std::size_t most_megabytes, const fs::path& path) {
  if (size > most_megabytes << 20)
    fail("{} is larger than the limit of {} MB", path.string(), most_megabytes);
}

std::string read_bytes(const fs::path& path, std::size_t most_megabytes) {
  std::error_code ignored;
  if (is_directory(path, ignored)) fail("{} is a folder, not a file", path.string());
  std::ifstream file(path, std::ios::binary);
  if (!file) fail("cannot read {}: {}", path.string(), std::strerror(errno));
  std::string bytes;
  std::array<char, 1 << 14> piece{};
  while (file.read(piece.data(), piece.size()) || file.gcount() > 0)
    require_within(bytes.append(piece.data(), file.gcount()).size(), most_megabytes, path);
  return bytes;
}

}  // namespace

FileStamp FileStamp::of(const fs::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return {};
  return {{static_cast<std::int64_t>(status.st_ino), status.st_size, status.st_ctim.tv_sec,
           status.st_ctim.tv_nsec}};
}

void Files::add(const fs::path& path, std::string contents) {
  // Stamps are the keys of caches that the whole process shares. No file has a negative size.
  static std::atomic<std::int64_t> serial = 0;
  held_[path.lexically_normal()] = {std::move(contents), {{++serial, -1}}};
}

const Files::Held* Files::find(const fs::path& path) const {
  const auto found = held_.find(path.lexically_normal());
  return found == held_.end() ? nullptr : &found->second;
}

bool Files::holds(const fs::path& path) const {
  std::error_code ignored;
  return find(path) != nullptr || (exists(path, ignored) && !is_directory(path, ignored));
}

Resources::Paths Files::list(const fs::path& folder) const {
  Paths paths;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder, ignored)) {
    if (find(entry) == nullptr) paths.push_back(entry);
  }
  for (const auto& [path, held] : held_) {
    if (path == (folder / path.filename()).lexically_normal()) paths.push_back(path);
  }
  return paths;
}

FileStamp Files::stamp(const fs::path& path) const {
  const Held* held = find(path);
  return held != nullptr ? held->stamp : FileStamp::of(path);
}

const std::string* Files::in_memory(const fs::path& path) const {
  const Held* held = find(path);
  return held != nullptr ? &held->contents : nullptr;
}

std::string Files::text(const fs::path& path, std::size_t most_megabytes) const {
  const std::string* contents = in_memory(path);
  if (contents != nullptr) require_within(contents->size(), most_megabytes, path);
  return decode_text(contents != nullptr ? *contents : read_bytes(path, most_megabytes),
                     path.string());
}

Path Files::movement(const fs::path& path, const Warn& warn) const {
  return read_path({*this, path}, warn);
}

Resources::Paths Files::behind_array(const fs::path& path) const {
  return files_behind_array({*this, path});
}

const Resources& disk() {
  static const Files files;
  return files;
}

Stock::Stock(fs::path root) : Stock(std::move(root), disk()) {}

std::optional<std::uintmax_t> File::size() const {
  if (!exists()) return {};
  if (const std::string* contents = in_memory()) return contents->size();
  std::error_code error;
  const std::uintmax_t bytes = file_size(path_, error);
  return error ? std::nullopt : std::optional(bytes);
}

}  // namespace earfield
