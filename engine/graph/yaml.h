#pragma once

#include <filesystem>
#include <string>

#include "engine/graph/resources.h"
#include "engine/graph/value.h"

namespace earfield {

struct YamlSource;

/// The version that graphs, scenes and other YAML files carry as `earfield: 1`.
constexpr int kFormatVersion = 1;
/// Of one such file.
constexpr std::size_t kMostYamlMegabytes = 4;

/// Refuses duplicate keys, and aliases that loop or multiply beyond reason.
Value parse_yaml(const std::string& text, const Location& origin);

/// The map in a versioned document, less its `earfield` key. `what` is "graph", "scene", ...
Value parse_versioned(const std::string& text, const Location& origin, std::string_view what);
Value read_versioned(const Resources& resources, const std::filesystem::path& path,
                     std::string_view what);

/// Of a source that has `text`.
Value parse_versioned(const YamlSource& source, std::string_view what);

/// `KEY=VALUE` from a command line.
struct Override {
  std::string key;
  Value value;

  /// A value that does not start with a bracket or a quote is taken letter for letter, so that a
  /// file's name needs no escaping.
  static Override parse(const std::string& assignment);
};

using Overrides = std::vector<Override>;

Overrides parse_overrides(const Names& assignments);

}  // namespace earfield
