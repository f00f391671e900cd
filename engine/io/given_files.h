#pragma once

#include <set>

#include "engine/io/files.h"

namespace earfield {

/// Resources in which there are only the files that were allowed. Nothing tells whether any other
/// exists.
class GivenFiles final : public Resources {
 public:
  /// `all` must outlive it.
  explicit GivenFiles(const Resources& all) : all_(&all) {}

  /// A file, or all that is in a folder. Not while another thread reads.
  void allow(const std::filesystem::path& path);

  bool holds(const std::filesystem::path& path) const override;
  Paths list(const std::filesystem::path& folder) const override;
  FileStamp stamp(const std::filesystem::path& path) const override;
  const std::string* in_memory(const std::filesystem::path& path) const override;
  std::string text(const std::filesystem::path& path, std::size_t most_megabytes) const override;
  Path movement(const std::filesystem::path& path, const Warn& warn) const override;
  Paths behind_array(const std::filesystem::path& path) const override;

 private:
  bool allows(const std::filesystem::path& path) const;
  /// The path, or a UserError if it is not allowed.
  std::filesystem::path checked(const std::filesystem::path& path) const;

  const Resources* all_;
  std::set<std::filesystem::path> allowed_;
};

}  // namespace earfield
