#pragma once

#include <map>
#include <optional>

#include "engine/graph/arguments.h"

namespace earfield {

/// The disk, behind any files that are given in memory.
class Files final : public Resources {
 public:
  /// Adds or replaces a file. Not while another thread reads.
  void add(const std::filesystem::path& path, std::string contents);

  bool holds(const std::filesystem::path& path) const override;
  Paths list(const std::filesystem::path& folder) const override;
  FileStamp stamp(const std::filesystem::path& path) const override;
  const std::string* in_memory(const std::filesystem::path& path) const override;
  std::string text(const std::filesystem::path& path, std::size_t most_megabytes) const override;
  Path movement(const std::filesystem::path& path, const Warn& warn) const override;
  Paths behind_array(const std::filesystem::path& path) const override;

 private:
  struct Held {
    std::string contents;
    FileStamp stamp;
  };

  const Held* find(const std::filesystem::path& path) const;

  std::map<std::filesystem::path, Held> held_;
};

/// `extension` is in lower case, with its dot.
inline bool has_extension(const std::filesystem::path& name, std::string_view extension) {
  return lower_case(name.extension().string()) == extension;
}

/// The disk alone.
const Resources& disk();

/// A file to be read, and the resources that hold it. A bare path is on the disk.
class File {
 public:
  File(const Resources& resources, std::filesystem::path path)
      : resources_(&resources), path_(std::move(path)) {}
  template <std::convertible_to<std::filesystem::path> Name>
  File(const Name& path) : File(disk(), path) {}
  /// The one that a parameter names.
  static File named(const Arguments& args, std::string_view parameter) {
    return {args.resources(), args.file(parameter)};
  }

  const std::filesystem::path& path() const { return path_; }
  /// For messages.
  std::string name() const { return path_.string(); }
  /// The file that this one means by `name`.
  File beside(const std::string& name) const { return {*resources_, path_.parent_path() / name}; }

  bool exists() const { return resources_->holds(path_); }
  /// In bytes; nothing for what is missing, or is a pipe.
  std::optional<std::uintmax_t> size() const;
  FileStamp stamp() const { return resources_->stamp(path_); }
  const std::string* in_memory() const { return resources_->in_memory(path_); }
  std::string text(std::size_t most_megabytes) const {
    return resources_->text(path_, most_megabytes);
  }
  const Resources& resources() const { return *resources_; }

 private:
  const Resources* resources_;
  std::filesystem::path path_;
};

}  // namespace earfield
