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

void GraphEditor::check(const std::string& text) const {
  try {
    graph_.vet(with_text(text), aside_);
  } catch (const UserError& error) {
    if (std::string_view(error.what()).find("there is no file") == std::string_view::npos) throw;
    fail("{} among those that the rig was given; --offer gives it more", error.what());
  }
}

void GraphEditor::apply(const std::string& text, const std::string& revision) const {
  const auto require_unchanged = [&] {
    if (const Source now = read(); now.revision != revision)
      fail("{} has changed since this edit began, and is left as it is", now.name);
  };
  require_unchanged();
  check(text);
  // The check may have taken seconds.
  require_unchanged();
  const std::string plain = decode_text(text, graph_.playing().name);
  if (const std::filesystem::path file = graph_.file(); !file.empty()) {
    write_text_durably(file, with_line_ends_of(file, plain));
    graph_.reload(aside_);
    if (!graph_.error().empty()) throw UserError(graph_.error());
  } else {
    graph_.recall({.graph = with_text(plain)}, aside_);
  }
}

}  // namespace earfield
