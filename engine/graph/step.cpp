#include "engine/graph/step.h"

namespace earfield {

Step::Step(std::string name, const NodeType& type, Arguments arguments, Edges inputs,
           const std::string& feed, const Environment& environment)
    : name_(std::move(name)),
      type_(type),
      arguments_(std::move(arguments)),
      live_values_(arguments_.all().size()),
      node_(type.make()),
      inputs_(std::move(inputs)),
      in_(inputs_.size()),
      out_(type.outputs.size()) {
  for (std::size_t i = 0; i < live_values_.size(); ++i) {
    const Argument& argument = arguments_.all()[i];
    if (argument.parameter->live) live_values_[i] = argument.numbers.at(0);
  }
  const auto warn = [this](const std::string& message) { warnings_.push_back(message); };
  Setup setup{environment, name_, arguments_, {}, feed, inputs_[0]->latency(), warn, live_values_};
  for (const auto& edge : inputs_) setup.in.push_back(edge->stream());
  setup.out.assign(out_.size(), setup.in[0]);
  node_->prepare(setup);

  for (Stream& stream : setup.out) {
    if (stream.size() > kMostChannels) {
      arguments_.refuse(
          fmt::format("it gives {} channels, and the limit is {}", stream.size(), kMostChannels));
    }
    outputs_.push_back(std::make_shared<Edge>(std::move(stream),
                                              setup.input_latency + setup.latency, environment));
  }
}

void Step::run(std::int64_t tick, const Controls& controls, Workers& workers) noexcept {
  bool due = false;
  for (std::size_t i = 0; i < in_.size(); ++i) {
    in_[i] = inputs_[i]->at(tick);
    due = due || in_[i];
  }
  for (std::size_t i = 0; i < out_.size(); ++i) {
    out_[i] = outputs_[i]->at(tick);
    due = due || out_[i];
  }
  if (due) node_->process({tick, controls, in_, out_, workers});
}

}  // namespace earfield
