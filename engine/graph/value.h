#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "engine/text/words.h"

namespace earfield {

/// Where something was written: a place in a file, or a command-line argument.
struct Location {
  struct Origin {
    std::string name;
    /// Relative paths written here start from this folder.
    std::filesystem::path folder;
  };

  std::shared_ptr<const Origin> origin;
  int line = 0;
  int column = 0;

  static Location in(std::string name, std::filesystem::path folder = {});

  /// "rig.yaml:7:24"
  std::string text() const;
  std::filesystem::path folder() const { return origin ? origin->folder : ""; }
  /// Throws a UserError that starts with this location.
  [[noreturn]] void refuse(const std::string& cause) const;
};

/// A piece of YAML that remembers where it came from. Scalars stay text until a parameter's
/// declaration says what they are.
struct Value {
  enum class Kind { null, scalar, list, map };

  Kind kind = Kind::null;
  std::string text;
  /// A list's items, or a map's values.
  std::vector<Value> items;
  std::vector<Value> keys;
  Location where;
  bool quoted = false;

  static Value scalar(std::string text, Location where = {});

  bool is_null() const { return kind == Kind::null; }
  bool is_scalar() const { return kind == Kind::scalar; }
  bool is_list() const { return kind == Kind::list; }
  bool is_map() const { return kind == Kind::map; }

  Names key_names() const;
  const Value* find(std::string_view key) const;
  Value* find(std::string_view key);
  /// Adds or replaces an entry; a null value becomes a map.
  void set(const std::string& key, Value value);
  /// Removes an entry and returns it, or null.
  Value take(std::string_view key);

  /// One line of YAML that reads back as this value.
  std::string yaml() const;
  /// `yaml()`, cut to a length that suits a message.
  std::string excerpt() const;
};

}  // namespace earfield
