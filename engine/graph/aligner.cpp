#include "engine/graph/aligner.h"

#include "engine/dsp/delay_line.h"

namespace earfield {
namespace {

class Aligner final : public Node {
 public:
  void prepare(Setup& setup) override {
    const Stream& in = setup.in[0];
    setup.latency = setup.args.integer("samples");
    // Frames of bins follow each other in the line as blocks of samples do.
    lag_ = in.domain == Domain::time ? setup.latency
                                     : setup.latency / in.framing.hop * setup.width(in);
    line_ = DelayLine(in.size() * in.rows_per_channel(), lag_, setup.width(in));
  }

  void process(const Tick& tick) noexcept override {
    const Rows out = tick.out[0];
    line_.push(tick.in[0]);
    for (int row = 0; row < out.count; ++row)
      std::copy_n(line_.now(row) - lag_, out.width, out[row]);
  }

 private:
  int lag_ = 0;
  DelayLine line_;
};

}  // namespace

const NodeType& aligner_type() {
  static const NodeType type{.name = "align",
                             .inputs = {{"in"}},
                             .outputs = {{"out"}},
                             .parameters = {{.name = "samples", .form = Form::integer}},
                             .make = make_node<Aligner>};
  return type;
}

}  // namespace earfield
