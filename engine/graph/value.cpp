#include "engine/graph/value.h"

#include <algorithm>
#include <utility>

#include "engine/text/user_error.h"

namespace earfield {
namespace {

std::string scalar_yaml(const Value& value) {
  const std::string& text = value.text;
  const bool plain = !text.empty() && !value.quoted && trimmed(text) == text && text != "-" &&
                     text.find_first_of(",[]{}#&*!|>'\"%@`:?\\\n") == std::string::npos;
  if (plain) return text;
  std::string escaped = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\' || c == '\n') escaped += '\\';
    escaped += c == '\n' ? 'n' : c;
  }
  return escaped + '"';
}

}  // namespace

Location Location::in(std::string name, std::filesystem::path folder) {
  return {std::make_shared<Origin>(Origin{std::move(name), std::move(folder)})};
}

std::string Location::text() const {
  if (!origin) return "";
  return line > 0 ? fmt::format("{}:{}:{}", origin->name, line, column) : origin->name;
}

void Location::refuse(const std::string& cause) const {
  throw UserError(origin ? text() + ": " + cause : cause);
}

Value Value::scalar(std::string text, Location where) {
  return {.kind = Kind::scalar, .text = std::move(text), .where = std::move(where)};
}

Names Value::key_names() const {
  Names names;
  for (const Value& key : keys) names.push_back(key.text);
  return names;
}

const Value* Value::find(std::string_view key) const {
  const auto found = std::ranges::find(keys, key, &Value::text);
  return found == keys.end() ? nullptr : &items[found - keys.begin()];
}

Value* Value::find(std::string_view key) {
  return const_cast<Value*>(std::as_const(*this).find(key));
}

void Value::set(const std::string& key, Value value) {
  kind = Kind::map;
  if (Value* existing = find(key)) {
    *existing = std::move(value);
  } else {
    keys.push_back(scalar(key, value.where));
    items.push_back(std::move(value));
  }
}

Value Value::take(std::string_view key) {
  Value* found = find(key);
  if (found == nullptr) return {.where = where};
  Value taken = std::move(*found);
  const auto index = found - items.data();
  keys.erase(keys.begin() + index);
  items.erase(items.begin() + index);
  return taken;
}

std::string Value::yaml() const {
  if (is_null()) return "null";
  if (is_scalar()) return scalar_yaml(*this);
  Names parts;
  for (std::size_t i = 0; i < items.size(); ++i) {
    parts.push_back((is_map() ? keys[i].yaml() + ": " : "") + items[i].yaml());
  }
  return is_map() ? "{" + joined(parts, ", ") + "}" : "[" + joined(parts, ", ") + "]";
}

std::string Value::excerpt() const {
  constexpr std::size_t kLongest = 60;
  const std::string whole = is_scalar() ? text : yaml();
  return whole.size() <= kLongest ? whole : whole.substr(0, kLongest) + "...";
}

}  // namespace earfield
