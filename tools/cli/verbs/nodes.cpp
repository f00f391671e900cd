#include "engine/graph/bypass.h"
#include "tools/cli/console.h"
#include "tools/cli/graph_options.h"

namespace earfield {
namespace {

std::string describe(const Port& port) {
  Names domains;
  for (const Domain domain : port.domains) domains.push_back(describe(domain));
  const char* list = port.optional ? "an optional list, " : "a list, ";
  return fmt::format("`{}` ({}{}).{}{}", port.name, port.many ? list : "",
                     domains.empty() ? "any domain" : listed(domains, "or"),
                     port.help.empty() ? "" : " ", port.help);
}

Names describe_ports(const NodeType& type) {
  Names lines;
  if (type.boundary != NodeType::Boundary::input) {
    for (const Port& port : type.inputs) lines.push_back("Input " + describe(port));
  }
  if (type.boundary != NodeType::Boundary::output) {
    for (const Port& port : type.outputs) lines.push_back("Output " + describe(port));
  }
  return lines;
}

/// Every node has `bypass`, so the reference explains it once.
Parameters own_parameters(const NodeType& type) {
  Parameters own = type.parameters;
  std::erase_if(own,
                [](const Parameter& parameter) { return parameter.name == Bypass::kParameter; });
  return own;
}

std::string default_of(const Parameter& parameter) {
  if (parameter.required) return "required";
  return parameter.preset.empty() ? "unset" : parameter.preset;
}

std::string terms_of(const NodeType& type) {
  return type.terms.empty() ? "" : fmt::format(" Keywords: {}.", joined(type.terms, ", "));
}

/// In lower case, with one space before each word.
std::string as_words(const std::string& text) {
  std::string words = " ";
  for (const char c : lower_case(text)) {
    if (std::isalnum(static_cast<unsigned char>(c)) != 0) {
      words += c;
    } else if (words.back() != ' ') {
      words += ' ';
    }
  }
  return words;
}

/// The types with words that start as `query` does: in their names and keywords if any have, and
/// otherwise in their summaries and parameters.
std::vector<const NodeType*> search(const Registry& registry, const std::string& query) {
  const std::string wanted = as_words(query);
  std::vector<const NodeType*> found;
  for (const bool widely : {false, true}) {
    if (!found.empty() || wanted.size() < 3) break;
    for (const NodeType& type : registry.types()) {
      std::string text = widely ? type.summary : type.name + " " + joined(type.terms, " ");
      for (const Parameter& parameter : type.parameters)
        text += widely ? " " + parameter.help + " " + joined(parameter.choices, " ") : "";
      if (as_words(text).find(wanted) != std::string::npos) found.push_back(&type);
    }
  }
  return found;
}

void print_line(const NodeType& type) { fmt::print("{:19}{}\n", type.name, type.summary); }

void print_details(const NodeType& type) {
  fmt::print("{}\n{}\n", type.name, wrapped(type.summary + terms_of(type), 2));
  for (const std::string& port : describe_ports(type)) fmt::print("{}", wrapped(port, 2));
  for (const Parameter& parameter : own_parameters(type)) {
    fmt::print("\n  {}: {}  ({}{})\n{}", parameter.name, default_of(parameter), parameter.accepts(),
               parameter.live ? "; live" : "", wrapped(parameter.help, 6));
  }
}

void print_markdown(const NodeType& type) {
  fmt::print("\n## {}\n\n{}\n\n- {}\n", type.name, type.summary + terms_of(type),
             joined(describe_ports(type), "\n- "));
  if (!own_parameters(type).empty())
    fmt::print("\n| Parameter | Default | Takes | Meaning |\n| --- | --- | --- | --- |\n");
  for (const Parameter& parameter : own_parameters(type)) {
    fmt::print("| `{}`{} | {} | {} | {} |\n", parameter.name, parameter.live ? " (live)" : "",
               default_of(parameter), parameter.accepts(), parameter.help);
  }
}

class Nodes final : public Verb {
 public:
  Usage usage() override {
    return {"nodes",
            "Lists the node types, or explains one",
            {{"TYPE", &type_, "", "The type to explain, or a word to search for"},
             {"--markdown", &markdown_, "", "Prints the whole reference as Markdown"}},
            {"nodes", "nodes beamformer", "nodes crosstalk"}};
  }

  void run() override {
    const Registry& registry = *catalogue().registry;
    if (!type_.empty()) {
      const NodeType* type = registry.find(type_);
      const std::vector<const NodeType*> found =
          type != nullptr ? std::vector{type} : search(registry, type_);
      if (found.empty())
        fail("unknown node type '{}'; {}", type_, suggestion(type_, names_of(registry.types())));
      for (const NodeType* each : found)
        (markdown_ ? print_markdown : (found.size() == 1 ? print_details : print_line))(*each);
    } else if (markdown_) {
      fmt::print(
          "# Node reference\n\nGenerated from the declarations by `earfield nodes --markdown`. "
          "A parameter marked live can change while a graph plays.\n\n"
          "Every node but `input` and `output` also has the live flag `bypass`. {}\n",
          Bypass::parameter().help);
      std::ranges::for_each(registry.types(), print_markdown);
    } else {
      std::ranges::for_each(registry.types(), print_line);
    }
  }

 private:
  std::string type_;
  bool markdown_ = false;
};

}  // namespace

std::unique_ptr<Verb> nodes_verb() { return std::make_unique<Nodes>(); }

}  // namespace earfield
