// Where sound leaves a graph.

#include "engine/graph/node.h"

namespace earfield {
namespace {

class Output final : public Node {
 public:
  void prepare(Setup& /*setup*/) override {}
  void process(const Tick& tick) noexcept override { copy(tick.in[0], tick.out[0]); }
};

}  // namespace

NodeType output_type() {
  return {.name = "output",
          .summary = "Where sound leaves: to the file or the device, or in a subgraph a port.",
          .inputs = {{"in", {}, "Samples, unless this is a subgraph."}},
          .outputs = {{"out"}},
          .parameters = {{.name = "places",
                          .form = Form::flag,
                          .preset = "false",
                          .help = "If the channels have places, `render` writes those in a `.yaml` "
                                  "beside the sound."}},
          .make = make_node<Output>,
          .boundary = NodeType::Boundary::output};
}

}  // namespace earfield
