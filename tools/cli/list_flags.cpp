#include "tools/cli/list_flags.h"

#include "engine/graph/conversion.h"
#include "tools/cli/graph_options.h"

namespace earfield {

Value list_in(const std::string& text, const std::string& flag) {
  return parse_yaml(text.starts_with('[') ? text : "[" + text + "]", Location::in("--" + flag));
}

std::vector<int> channels_in_flag(const std::string& text, const std::string& flag,
                                  const std::string& verb) {
  if (text.empty()) return {};
  const Parameter parameter{.name = flag, .form = Form::channels};
  const auto numbers =
      convert(parameter, list_in(text, flag), verb, {catalogue().stock, 1}).numbers;
  return {numbers.begin(), numbers.end()};
}

}  // namespace earfield
