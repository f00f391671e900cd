#include "engine/host/show/stored_graph.h"

#include "engine/graph/yaml.h"
#include "engine/io/files.h"

namespace earfield {
namespace {

namespace fs = std::filesystem;

/// What a file that `from` calls `name` is called in `to`. Any other word stays as it is.
std::string rebased(const std::string& name, const fs::path& from, const fs::path& to) {
  if (name.empty() || fs::path(name).is_absolute() || !disk().holds(from / name)) return name;
  std::error_code error;
  // The file itself may be a link, whose own folder is the one that its paths start from.
  const fs::path file = from / name;
  const fs::path folder = proximate(file.parent_path() / ".", to / ".", error);
  return error ? name : (folder / file.filename()).lexically_normal().string();
}

void rebase(Value& value, const fs::path& from, const fs::path& to) {
  for (Value& item : value.items) rebase(item, from, to);
  if (value.is_scalar()) value.text = rebased(value.text, from, to);
}

YamlSource rebased(YamlSource source, const fs::path& from, const fs::path& to) {
  source.name = rebased(source.name, from, to);
  for (std::string& setting : source.settings) setting = rebased_setting(setting, from, to);
  return source;
}

}  // namespace

std::string rebased_setting(const std::string& setting, const fs::path& from, const fs::path& to) {
  auto [key, value] = Override::parse(setting);
  rebase(value, from, to);
  return key + "=" + (value.is_scalar() && !value.quoted ? value.text : value.yaml());
}

Value store_graph(const YamlSource& source, const fs::path& folder) {
  const auto [name, text, settings] = rebased(source, {}, folder);
  if (!text && settings.empty()) return Value::scalar(name);
  Value stored;
  stored.set("file", Value::scalar(name));
  Value list{.kind = Value::Kind::list};
  for (const std::string& setting : settings) list.items.push_back(Value::scalar(setting));
  if (!settings.empty()) stored.set("set", std::move(list));
  if (text) stored.set("text", {.kind = Value::Kind::scalar, .text = *text, .quoted = true});
  return stored;
}

YamlSource read_stored_graph(const Value& stored) {
  Value rest = stored;
  const Value file = stored.is_map() ? rest.take("file") : stored;
  const Value text = rest.take("text");
  const Value settings = rest.take("set");
  if (!file.is_scalar() || !rest.keys.empty() || !(text.is_null() || text.is_scalar()) ||
      !(settings.is_null() || settings.is_list()))
    stored.where.refuse(
        "a graph is a file, a stock name, or a map such as {file: rig.yaml, set: [array=uma-8]}");
  YamlSource source{file.text};
  if (text.is_scalar()) source.text = text.text;
  for (const Value& setting : settings.items) source.settings.push_back(setting.text);
  const fs::path folder = stored.where.folder();
  try {
    YamlSource found = rebased(source, folder, {});
    // The text outlives its file, and its own paths still start from there.
    if (fs::path(source.name).has_extension() && !disk().holds(folder / source.name))
      found.name = path_named(source.name, folder).lexically_normal();
    return found;
  } catch (const UserError& error) {
    stored.where.refuse(error.what());
  }
}

bool same_graph(const YamlSource& a, const YamlSource& b) {
  return store_graph(a, {}).yaml() == store_graph(b, {}).yaml();
}

}  // namespace earfield
