#include "engine/host/show/graph_editor.h"

#include "engine/io/byte_source.h"
#include "engine/io/pending_file.h"
#include "engine/text/encoding.h"

namespace earfield {
namespace {

/// A browser gives line feeds alone, and the file keeps the line ends that it had.
std::string with_line_ends_of(const std::filesystem::path& file, const std::string& text) {
  constexpr std::size_t kEnoughBytes = 4096;
  if (ByteSource(file).peek(0, kEnoughBytes).find("\r\n") == std::string::npos) return text;
  std::string ended;
  for (const char c : text) ended += c == '\n' ? "\r\n" : std::string{c};
  return ended;
}

bool misses_file(std::string_view error) {
  return error.find("there is no file") != std::string_view::npos;
}

}  // namespace

YamlSource GraphEditor::with_text(std::optional<std::string> text) const {
  return {graph_.playing().name, std::move(text), graph_.playing().settings};
}

GraphEditor::Source GraphEditor::read() const {
  const bool has_file = !graph_.file().empty();
  const std::string text = graph_.text_of(has_file ? with_text({}) : graph_.playing());
  return {graph_.playing().name, text, fmt::format("{:x}", std::hash<std::string>()(text)),
          has_file, text == graph_.text_of(graph_.playing())};
}

Names GraphEditor::check(const std::string& text) const {
  try {
    return graph_.vet(with_text(text), aside_);
  } catch (const UserError& error) {
    if (!misses_file(error.what())) throw;
    fail("{} among those that the rig was given; --offer gives it more", error.what());
  }
}

void GraphEditor::check_defaults(const std::string& text) const {
  if (graph_.playing().settings.empty()) return;
  // Without its settings a graph may well fail in other ways.
  const auto missing_file = [this](const std::string& version) -> std::string {
    try {
      graph_.vet({graph_.playing().name, version}, aside_);
    } catch (const UserError& error) {
      if (misses_file(error.what())) return error.what();
    }
    return "";
  };
  const auto cause_of = [](const std::string& error) {
    return error.substr(error.rfind(": ") + 1);
  };
  if (const std::string error = missing_file(text);
      !error.empty() && cause_of(error) != cause_of(missing_file(read().text)))
    fail("{} among those that the rig was given", error);
}

void GraphEditor::refuse_leap(const Names& kept) const {
  for (const auto& [control, value, own] : graph_.desk().readings()) {
    const bool holds_down = control.parameter->name == "mute"
                                ? value > own
                                : control.parameter->measure == Measure::level && value < own;
    if (holds_down && std::ranges::count(kept, control.name) == 0)
      fail(
          "{} is set to {}, which this graph drops, so it may be much louder; apply it again to go "
          "on",
          control.name, control.write(value));
  }
}

void GraphEditor::apply(const std::string& text, const std::string& revision,
                        bool confirmed) const {
  const auto require_unchanged = [&] {
    if (const Source now = read(); now.revision != revision)
      fail("{} has changed since this edit began, and is left as it is", now.name);
  };
  require_unchanged();
  const Names kept = check(text);
  if (!confirmed) refuse_leap(kept);
  check_defaults(text);
  // The check may have taken seconds.
  require_unchanged();
  const std::string plain = decode_text(text, graph_.playing().name);
  if (const std::filesystem::path file = graph_.file(); !file.empty()) {
    write_text_durably(file, with_line_ends_of(file, plain));
    graph_.reload(aside_);
    if (!graph_.error().empty()) throw UserError(graph_.error());
  } else {
    graph_.edit(with_text(plain), aside_);
  }
}

}  // namespace earfield
