#include "engine/graph/yaml.h"

#include <set>

#include <yaml-cpp/yaml.h>

#include "engine/graph/processor.h"
#include "engine/text/encoding.h"
#include "engine/text/user_error.h"

namespace earfield {
namespace {

constexpr int kDeepest = 32;
constexpr int kMostValues = 200'000;

class Converter {
 public:
  explicit Converter(Location origin) : origin_(std::move(origin)) {}

  Location locate(const YAML::Mark& mark) const {
    // A location that starts without a line is a command-line argument.
    if (origin_.line == 0) return origin_;
    return {origin_.origin, std::max(mark.line, 0) + 1, std::max(mark.column, 0) + 1};
  }

  Value convert(const YAML::Node& node, int depth) {
    Value value{.where = locate(node.Mark())};
    if (depth > kDeepest) {
      value.where.refuse(
          fmt::format("nested more than {} deep; does an alias contain itself?", kDeepest));
    }
    text_bytes_ += node.IsScalar() ? node.Scalar().size() : 0;
    if (++values_ > kMostValues || text_bytes_ > kMostYamlMegabytes << 20) {
      value.where.refuse(fmt::format("more than {} values or {} MB, with aliases expanded",
                                     kMostValues, kMostYamlMegabytes));
    }
    if (node.IsScalar()) {
      value.kind = Value::Kind::scalar;
      value.text = node.Scalar();
      value.quoted = node.Tag() == "!";
    } else if (node.IsSequence()) {
      value.kind = Value::Kind::list;
      for (const YAML::Node& item : node) value.items.push_back(convert(item, depth + 1));
    } else if (node.IsMap()) {
      value.kind = Value::Kind::map;
      convert_entries(node, depth + 1, value);
    }
    return value;
  }

 private:
  void convert_entries(const YAML::Node& node, int depth, Value& map) {
    std::set<std::string> seen;
    for (const auto& entry : node) {
      const Value& key = map.keys.emplace_back(convert(entry.first, depth));
      if (!key.is_scalar()) key.where.refuse("a key must be a plain word");
      if (key.text == "<<") key.where.refuse("merge keys are not supported; write the entries out");
      if (!seen.insert(key.text).second) {
        key.where.refuse(fmt::format("'{}' is given twice; remove or rename one", key.text));
      }
      Value& item = map.items.emplace_back(convert(entry.second, depth));
      if (item.is_null()) item.where = key.where;
    }
  }

  Location origin_;
  int values_ = 0;
  std::size_t text_bytes_ = 0;
};

}  // namespace

Value parse_yaml(const std::string& text, const Location& origin) {
  Converter converter(origin);
  try {
    return converter.convert(YAML::Load(text), 0);
  } catch (const YAML::Exception& error) {
    const bool has_tabs = text.find("\n\t") != std::string::npos;
    converter.locate(error.mark)
        .refuse(fmt::format("not valid YAML: {}; {}", error.msg,
                            has_tabs ? "indent with spaces, not tabs"
                                     : "check the brackets and indentation up to here"));
  }
}

Value parse_versioned(const std::string& text, const Location& origin, std::string_view what) {
  const Location start{origin.origin, 1, 1};
  Value document = parse_yaml(text, start);
  const Value version = document.take("earfield");
  if (version.is_null()) {
    start.refuse(fmt::format("a {} starts with its format's version; add the line 'earfield: {}'",
                             what, kFormatVersion));
  }
  if (parse_number(version.text) != kFormatVersion) {
    version.where.refuse(fmt::format("this {} is of version {}, and this Earfield reads version {}",
                                     what, version.excerpt(), kFormatVersion));
  }
  return document;
}

Value read_versioned(const Resources& resources, const std::filesystem::path& path,
                     std::string_view what) {
  return parse_versioned(resources.text(path, kMostYamlMegabytes),
                         Location::in(path.string(), path.parent_path()), what);
}

Value parse_versioned(const YamlSource& source, std::string_view what) {
  const std::string name = source.name.empty() ? fmt::format("the {}", what) : source.name;
  return parse_versioned(decode_text(source.text.value(), name),
                         Location::in(name, std::filesystem::path(source.name).parent_path()),
                         what);
}

Override Override::parse(const std::string& assignment) {
  const Location where = Location::in("--set " + Value::scalar(assignment).excerpt());
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos || equals == 0)
    where.refuse("write PARAM=VALUE or NODE.PARAM=VALUE");
  const std::string text(trimmed(assignment.substr(equals + 1)));
  const bool is_yaml =
      text.empty() || text == "null" || text == "~" || text.find_first_of("[{\"'") == 0;
  return {std::string(trimmed(assignment.substr(0, equals))),
          is_yaml ? parse_yaml(text, where) : Value::scalar(text, where)};
}

Overrides parse_overrides(const Names& assignments) {
  Overrides overrides(assignments.size());
  std::ranges::transform(assignments, overrides.begin(), Override::parse);
  return overrides;
}

}  // namespace earfield
