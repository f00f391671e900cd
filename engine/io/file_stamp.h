#pragma once

#include <array>
#include <cstdint>
#include <filesystem>

#include <sys/stat.h>

namespace earfield {

/// Changes whenever a file is written, replaced, made or removed.
struct FileStamp {
  std::array<std::int64_t, 4> marks{};

  static FileStamp of(const std::filesystem::path& path) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0) return {};
    return {{static_cast<std::int64_t>(status.st_ino), status.st_size, status.st_ctim.tv_sec,
             status.st_ctim.tv_nsec}};
  }

  bool operator==(const FileStamp&) const = default;
};

}  // namespace earfield
