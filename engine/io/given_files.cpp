#include "engine/io/given_files.h"

#include "engine/io/array_file.h"

namespace earfield {

void GivenFiles::allow(const std::filesystem::path& path) {
  std::error_code missing;
  if (std::filesystem::path real = canonical(path, missing); !missing)
    allowed_.insert(std::move(real));
}

bool GivenFiles::allows(const std::filesystem::path& path) const {
  std::error_code missing;
  // Links and ".." are resolved first, so that neither leads out of a folder.
  for (auto real = canonical(path, missing); real.has_relative_path(); real = real.parent_path()) {
    if (allowed_.contains(real)) return true;
  }
  return false;
}

std::filesystem::path GivenFiles::checked(const std::filesystem::path& path) const {
  if (!allows(path)) fail("there is no file {}", path.string());
  return path;
}

bool GivenFiles::holds(const std::filesystem::path& path) const {
  return allows(path) && all_->holds(path);
}

Resources::Paths GivenFiles::list(const std::filesystem::path& folder) const {
  return allows(folder) ? all_->list(folder) : Paths();
}

FileStamp GivenFiles::stamp(const std::filesystem::path& path) const {
  return allows(path) ? all_->stamp(path) : FileStamp();
}

// Whoever opens a file on the disk asks this first.
const std::string* GivenFiles::in_memory(const std::filesystem::path& path) const {
  return all_->in_memory(checked(path));
}

std::string GivenFiles::text(const std::filesystem::path& path, std::size_t most_megabytes) const {
  return all_->text(checked(path), most_megabytes);
}

Path GivenFiles::movement(const std::filesystem::path& path, const Warn& warn) const {
  return all_->movement(checked(path), warn);
}

Resources::Paths GivenFiles::behind_array(const std::filesystem::path& path) const {
  return files_behind_array({*this, path});
}

}  // namespace earfield
