#include "engine/graph/arguments.h"

#include <algorithm>

#include "engine/graph/conversion.h"
#include "engine/graph/yaml.h"

namespace earfield {

Arguments::Arguments(const Parameters& declared, const Value& given, std::string subject,
                     const ArgumentContext& context)
    : subject_(std::move(subject)), where_(given.where), stock_(context.stock) {
  const Names known = names_of(declared);
  if (!given.is_map() && !given.is_null())
    refuse(fmt::format("expected a map with {}", listed(known, "or")));
  for (const Value& key : given.keys) {
    if (std::ranges::count(known, key.text) > 0) continue;
    key.where.refuse(fmt::format("{}: unknown parameter '{}'; {}", subject_, key.text,
                                 suggestion(key.text, known)));
  }
  for (const Parameter& parameter : declared) {
    const Value* written = given.find(parameter.name);
    const bool is_written = written != nullptr && !written->is_null();
    const std::string implied =
        is_written || parameter.implied == nullptr ? "" : parameter.implied(*this);
    Value value =
        is_written ? *written : parse_yaml(implied.empty() ? parameter.preset : implied, {});
    if (value.is_null() && parameter.required) {
      refuse(fmt::format("'{}' is missing; it takes {}", parameter.name, parameter.accepts()));
    }
    arguments_.push_back(convert(parameter, std::move(value), subject_, context));
    // It stays unwritten, so that in a saved graph it still follows the others.
    if (parameter.implied != nullptr && !is_written) arguments_.back().value = {};
  }
}

const Argument& Arguments::operator[](std::string_view name) const {
  for (const Argument& argument : arguments_) {
    if (argument.parameter->name == name) return argument;
  }
  throw std::logic_error(fmt::format("{} declares no '{}'", subject_, name));
}

std::vector<double> Arguments::one_each(std::string_view name, int count,
                                        std::string_view each) const {
  std::vector<double> numbers = (*this)[name].numbers;
  if (numbers.size() == 1) numbers.resize(count, numbers[0]);
  if (std::ssize(numbers) != count) {
    refuse(name, fmt::format("'{}' has {} for {}; give one, or one for each", name,
                             counted(std::ssize(numbers), "value"), counted(count, each)));
  }
  return numbers;
}

std::string Arguments::one_of(const Names& names) const {
  std::string found;
  for (const std::string& name : names) {
    if (!has(name)) continue;
    if (!found.empty()) refuse(name, fmt::format("give '{}' or '{}', not both", found, name));
    found = name;
  }
  return found;
}

std::string Arguments::locate(std::string_view name, const std::string& cause) const {
  const bool written = !name.empty() && (*this)[name].value.where.origin;
  const std::string where = (written ? (*this)[name].value.where : where_).text();
  return fmt::format("{}{}{}: {}", where, where.empty() ? "" : ": ", subject_, cause);
}

void Arguments::refuse(std::string_view name, const std::string& cause) const {
  throw UserError(locate(name, cause));
}

void Arguments::refuse(const std::string& cause) const { refuse("", cause); }

}  // namespace earfield
