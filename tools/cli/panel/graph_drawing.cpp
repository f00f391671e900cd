#include "tools/cli/panel/graph_drawing.h"

#include <set>
#include <sstream>
#include <system_error>

#include <nlohmann/json.hpp>

#include "engine/io/child_process.h"

namespace earfield {
namespace {

/// Graphviz counts in inches, from the bottom.
constexpr double kPixelsPerInch = 72;

std::string plain_layout(const std::string& dot) {
  try {
    ChildProcess layout({"dot", "-Tplain"}, ChildProcess::Pipe::output, dot);
    std::string plain = layout.read_to_end();
    if (!layout.succeeded()) fail("Graphviz failed: {}", joined(layout.complaints(), " "));
    return plain;
  } catch (const std::system_error&) {
    fail("the drawing needs Graphviz's 'dot'; on Debian, install the package graphviz");
  }
}

}  // namespace

// The boxes have one size and go by number, so Graphviz needs no font and sees no user's text.
GraphDrawing::GraphDrawing(const Plan& plan)
    : dot_(
          "digraph { nodesep=0.14; ranksep=0.3; edge [arrowhead=none];\n"
          "node [shape=box, fixedsize=true, width=1.95, height=0.62, label=\"\"];\n") {
  for (const auto& [step, inputs] : shown_nodes(plan)) {
    dot_ += fmt::format("{};", names_.size());
    for (const int from : std::set(inputs.begin(), inputs.end()))
      dot_ += fmt::format("{} -> {};", from, names_.size());
    names_.push_back(step->name());
  }
  dot_ += "}";
}

std::string GraphDrawing::json() const {
  using nlohmann::ordered_json;
  std::istringstream words(plain_layout(dot_));
  words.imbue(std::locale::classic());
  const auto pixels = [&words] {
    double inches = 0;
    words >> inches;
    return to_places(kPixelsPerInch * inches, 1);
  };
  const auto number = [&words] {
    std::size_t value = 0;
    words >> value;
    return value;
  };
  ordered_json drawing{{"nodes", ordered_json::array()}, {"wires", ordered_json::array()}};
  double height = 0;
  const auto point = [&] { return std::array{pixels(), to_places(height - pixels(), 1)}; };
  for (std::string kind, rest; words >> kind; std::getline(words, rest)) {
    if (kind == "graph") {
      pixels();
      drawing["width"] = pixels();
      drawing["height"] = height = pixels();
    } else if (kind == "node") {
      drawing["nodes"].push_back({{"name", names_.at(number())},
                                  {"middle", point()},
                                  {"size", std::array{pixels(), pixels()}}});
    } else if (kind == "edge") {
      ordered_json wire{{"from", names_.at(number())}, {"to", names_.at(number())}};
      for (std::size_t left = number(); left > 0; --left) wire["points"].push_back(point());
      drawing["wires"].push_back(wire);
    }
  }
  return drawing.dump(-1, ' ', false, ordered_json::error_handler_t::replace);
}

}  // namespace earfield
