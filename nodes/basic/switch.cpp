// A/B between branches. All of them run, and the engine aligns them, so a change is immediate.

#include "engine/graph/node.h"
#include "faust/kernels.h"

namespace earfield {
namespace {

Parameters parameters() {
  return {{.name = "select",
           .form = Form::integer,
           .preset = "1",
           .least = 1,
           .most = 64,
           .live = true,
           .help = "The input to hear. While playing, a number beyond the last selects the last."}};
}

class Switch final : public Node {
 public:
  void prepare(Setup& setup) override {
    setup.require_same_frames();
    if (setup.args.integer("select") > std::ssize(setup.in)) {
      setup.args.refuse("select",
                        fmt::format("'select' is {}, but it has {}", setup.args.integer("select"),
                                    counted(std::ssize(setup.in), "input")));
    }
    Stream& out = setup.out[0];
    for (const Stream& in : setup.in) {
      if (in.size() != out.size()) {
        setup.args.refuse(fmt::format("its inputs must be alike, but one has {} and another {}",
                                      describe_channels(setup.in[0]), describe_channels(in)));
      }
      std::ranges::transform(out.channels, in.channels, out.channels.begin(), shared_description);
    }
    select_ = setup.live("select");
    glides_.assign(setup.in.size(), Glide(setup.frames_per_second(out)));
    fade_ = setup.fade_within_frame(out);
    gains_ = ones_ = Floats(fade_.size(), 1);
  }

  void process(const Tick& tick) noexcept override {
    const Rows out = tick.out[0];
    const std::size_t chosen =
        std::min(static_cast<std::size_t>(select_.get()), glides_.size()) - 1;
    out.clear();
    for (std::size_t input = 0; input < glides_.size(); ++input) {
      const auto [from, to] = glides_[input].towards(input == chosen ? 1 : 0);
      if (from == 0 && to == 0) continue;
      kernels().ramp(ones_.data(), from, to, fade_.data(), gains_.data(), out.width);
      for (int row = 0; row < out.count; ++row)
        kernels().multiply_add(tick.in[input][row], gains_.data(), out[row], out.width);
    }
  }

 private:
  Live select_;
  std::vector<Glide> glides_;
  Floats fade_;
  Floats ones_;
  Floats gains_;
};

}  // namespace

NodeType switch_type() {
  return {.name = "switch",
          .summary = "Gives one of its inputs, and fades to another on request.",
          .inputs = {{.name = "in", .many = true}},
          .outputs = {{"out"}},
          .parameters = parameters(),
          .make = make_node<Switch>};
}

}  // namespace earfield
