// Where sound leaves a graph.

#include "engine/graph/node.h"

namespace earfield {
namespace {

class Output final : public TimedNode {
 public:
  Timing prepare(Setup& /*setup*/) override { return kInstant; }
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
                                  "beside the sound."},
                         {.name = "paths",
                          .form = Form::flag,
                          .preset = "false",
                          .help = "`render` writes the channels' directions in a `.csv` beside the "
                                  "sound, 20 times a second."}},
          .boundary = NodeType::Boundary::output,
          .factory = factory_of<Output>()};
}

}  // namespace earfield
