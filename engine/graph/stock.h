#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "engine/graph/resources.h"
#include "engine/graph/value.h"

namespace earfield {

/// One kind of file that comes with Earfield.
struct Shelf {
  std::string_view noun;
  std::string_view folder;
  std::string_view extension;
};

inline constexpr Shelf kGraphs{"graph", "", ".yaml"};
inline constexpr Shelf kArrays{"array", "arrays", ".csv"};
inline constexpr Shelf kScenes{"scene", "scenes", ".yaml"};

inline constexpr Shelf kStudies{"study", "studies", ".yaml"};

/// The path that a user means by `name` in a file in `folder`. It may start with "~/".
std::filesystem::path path_named(const std::string& name, const std::filesystem::path& folder);

/// The graphs, arrays, scenes and studies that come with Earfield, which users call by name.
class Stock {
 public:
  /// On the disk.
  explicit Stock(std::filesystem::path root);
  /// `resources` must outlive it.
  Stock(std::filesystem::path root, const Resources& resources)
      : root_(std::move(root)), resources_(&resources) {}

  /// Where its items, and all other files that graphs name, come from.
  const Resources& resources() const { return *resources_; }

  /// Tells `observer` of every path that `find` tries, whether or not the file is there.
  void observe(std::function<void(const std::filesystem::path&)> observer) {
    observer_ = std::move(observer);
  }

  /// Tells it of a path that was found by other means.
  void notice(const std::filesystem::path& path) const {
    if (observer_) observer_(path);
  }

  /// Whether this was written in a stock graph, and so not by the user.
  bool wrote(const Location& where) const {
    return where.line > 0 && where.folder() / "" == root_ / "";
  }

  Names names(const Shelf& shelf) const;
  std::filesystem::path path(const Shelf& shelf, const std::string& name) const;

  /// The file `name`, taken from `folder` if it is relative, or else the stock item of that name.
  /// Throws UserError if there is neither.
  std::filesystem::path find(const std::string& name, const Shelf* shelf,
                             const std::filesystem::path& folder = {}) const;

 private:
  std::filesystem::path root_;
  const Resources* resources_;
  std::function<void(const std::filesystem::path&)> observer_;
};

}  // namespace earfield
