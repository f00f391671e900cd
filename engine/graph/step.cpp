#include "engine/graph/step.h"

#include "engine/dsp/float_hygiene.h"

namespace earfield {
namespace {

/// Each is low enough that the next domain's is a finite float.
float largest_value(Domain domain) {
  if (domain == Domain::time) return 100 * kLargestSample;
  return domain == Domain::spectrum ? 1e17F : 1e36F;
}

}  // namespace

Step::Step(std::string name, const NodeType& type, Arguments arguments, Edges inputs,
           const Upstream& upstream, const Environment& environment)
    : name_(std::move(name)),
      type_(type),
      arguments_(std::move(arguments)),
      live_values_(arguments_.all().size()),
      node_(type.make()),
      inputs_(std::move(inputs)),
      in_(inputs_.size()),
      out_(type.outputs.size()),
      guarded_(environment.realtime) {
  for (std::size_t i = 0; i < live_values_.size(); ++i) {
    const Argument& argument = arguments_.all()[i];
    if (argument.parameter->live) live_values_[i] = argument.numbers.at(0);
  }
  const auto warn = [this](const std::string& message) { warnings_.push_back(message); };
  Setup setup{environment,
              name_,
              arguments_,
              {},
              upstream.feed,
              inputs_[0]->latency(),
              warn,
              live_values_,
              upstream.recording,
              upstream.preview};
  for (const auto& edge : inputs_) setup.in.push_back(edge->stream());
  setup.out.assign(out_.size(), setup.in[0]);
  node_->prepare(setup);
  settling_ = setup.latency + setup.memory;
  scenery_ = setup.scenery;
  alarms_ = setup.alarms;
  if (setup.head_lag) head_latency_ = setup.input_latency + *setup.head_lag;
  if (std::ranges::count(type.parameters, Bypass::kParameter, &Parameter::name) > 0) {
    if (Bypass::fits(setup)) {
      bypass_.emplace(setup);
    } else if (arguments_.flag(Bypass::kParameter)) {
      arguments_.refuse(Bypass::kParameter,
                        fmt::format("it cannot be bypassed: it turns {} into {}",
                                    describe(setup.in[0]), describe(setup.out[0])));
    }
  }

  for (Stream& stream : setup.out) {
    if (stream.size() > kMostChannels) {
      arguments_.refuse(
          fmt::format("it gives {} channels, and the limit is {}", stream.size(), kMostChannels));
    }
    outputs_.push_back(std::make_shared<Edge>(std::move(stream),
                                              setup.input_latency + setup.latency, environment));
  }
  if (environment.metered)
    meter_ =
        std::make_unique<StepMeter>(outputs_[0]->stream(), outputs_[0]->latency(), environment);
}

bool Step::can_serve(const NodeType& type, const Arguments& arguments, const Edges& inputs) const {
  const auto serves = [this](const Argument& own, const Argument& other) {
    const bool adjustable =
        own.parameter->live && (bypass_ || own.parameter->name != Bypass::kParameter);
    return adjustable || own.same_as(other);
  };
  return &type == &type_ && inputs == inputs_ &&
         std::ranges::equal(arguments_.all(), arguments.all(), serves);
}

void Step::adopt(Arguments arguments) {
  for (const Parameter* parameter : live_parameters()) {
    const double value = arguments.number(parameter->name);
    if (value != arguments_.number(parameter->name)) set_live_value(*parameter, value);
  }
  arguments_ = std::move(arguments);
}

void Step::inherit(const Step& predecessor) {
  if (&predecessor.type_ != &type_) return;
  for (const Parameter* parameter : live_parameters()) {
    if (arguments_.number(parameter->name) != predecessor.arguments_.number(parameter->name))
      continue;
    set_live_value(*parameter, predecessor.live_value(*parameter));
  }
}

std::vector<const Parameter*> Step::live_parameters() const {
  std::vector<const Parameter*> live;
  for (const Parameter& parameter : type_.parameters) {
    if (parameter.live && (bypass_ || parameter.name != Bypass::kParameter))
      live.push_back(&parameter);
  }
  return live;
}

void Step::run(std::int64_t tick, const Controls& controls, Workers& workers) noexcept {
  if (std::exchange(last_tick_, tick) == tick) return;
  bool due = false;
  for (std::size_t i = 0; i < in_.size(); ++i) {
    in_[i] = inputs_[i]->at(tick);
    due = due || in_[i];
  }
  for (std::size_t i = 0; i < out_.size(); ++i) {
    out_[i] = outputs_[i]->at(tick);
    due = due || out_[i];
  }
  if (!due) return;
  using Clock = std::chrono::steady_clock;
  const Clock::time_point start = meter_ ? Clock::now() : Clock::time_point();
  node_->process({tick, controls, in_, out_, workers});
  for (std::size_t i = 0; guarded_ && i < out_.size(); ++i)
    zero_wild_values(out_[i], largest_value(outputs_[i]->stream().domain));
  if (bypass_ && out_[0]) bypass_->process(in_[0], out_[0]);
  if (meter_) meter_->add(tick, out_[0], Clock::now() - start);
}

}  // namespace earfield
