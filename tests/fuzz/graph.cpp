// Any bytes as a graph: it is loaded and wired, and each node's arguments are converted.

#include "engine/graph/graph.h"

#include <cstdint>

#include "nodes/registry.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace earfield;
  static const Stock stock(EARFIELD_STOCK_FOLDER);
  const std::string text(bytes, bytes + size);
  // A graph may name files, and the fuzzer is to wander among none but the stock.
  if (text.find_first_of("/\\") != std::string::npos || text.find("..") != std::string::npos)
    return 0;
  try {
    const Graph graph = Graph::from(
        parse_versioned(text, Location::in("fuzz.yaml", EARFIELD_STOCK_FOLDER), "graph"),
        {&standard_nodes(), &stock});
    for (const GraphNode& node : graph.nodes) {
      const Arguments arguments(node.type->parameters, node.arguments, node.name, {&stock, 48000});
    }
  } catch (const UserError&) {
    // A refusal is a right answer.
  }
  return 0;
}
