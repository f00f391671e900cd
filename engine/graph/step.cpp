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
           const Context& context, const Environment& environment)
    : name_(std::move(name)),
      type_(type),
      arguments_(std::move(arguments)),
      live_values_(arguments_.all().size()),
      node_(type.factory()),
      inputs_(std::move(inputs)),
      in_(inputs_.size()),
      out_(type.outputs.size()),
      tick_(environment.tick),
      listener_(context.listener),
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
              context.feed,
              inputs_[0]->latency(),
              warn,
              live_values_,
              context.recording,
              context.preview,
              context.lesson,
              context.threads};
  for (const auto& edge : inputs_) setup.in.push_back(edge->stream());
  setup.out.assign(out_.size(), setup.in[0]);
  if (!node_)
    throw std::logic_error(fmt::format("the factory of node type {} gave no node", type.name));
  const Timing timing = node_->prepare(setup);
  const int latency = timing.latency.count;
  if (latency < 0 || timing.warm_up.count < 0 || (setup.latency != 0 && setup.latency != latency))
    throw std::logic_error(fmt::format("node type {} reports a timing that cannot be", type.name));
  if (setup.out.size() != out_.size() || std::ranges::count(setup.out, 0, &Stream::size) > 0)
    throw std::logic_error(
        fmt::format("node type {} must describe channels for each output", type.name));
  if (setup.head_lag && !type.follows_head)
    throw std::logic_error(
        fmt::format("node type {} reads the pose without 'follows_head'", type.name));
  cold_samples_ = std::int64_t{latency} + timing.warm_up.count;
  scenery_ = setup.scenery;
  alarms_ = setup.alarms;
  every_tick_ = setup.every_tick;
  if (setup.head_lag) head_latency_ = setup.input_latency + *setup.head_lag;
  if (type.follows_head)
    head_.emplace(listener_, head_latency_.value_or(setup.input_latency), environment);
  add_bypass(setup, latency);
  add_outputs(setup, setup.input_latency + latency);
}

void Step::add_bypass(const Setup& setup, int latency) {
  if (std::ranges::count(type_.parameters, Bypass::kParameter, &Parameter::name) == 0) return;
  if (Bypass::fits(setup)) {
    bypass_.emplace(setup, latency);
  } else if (arguments_.flag(Bypass::kParameter)) {
    arguments_.refuse(Bypass::kParameter,
                      fmt::format("it cannot be bypassed: it turns {} into {}",
                                  describe(setup.in[0]), describe(setup.out[0])));
  }
}

void Step::add_outputs(Setup& setup, int latency) {
  for (Stream& stream : setup.out) {
    if (stream.size() > kMostChannels) {
      arguments_.refuse(
          fmt::format("it gives {} channels, and the limit is {}", stream.size(), kMostChannels));
    }
    for (Channel& channel : stream.channels) {
      if (auto relay = LogRelay::where_needed(channel, setup.input_latency, latency, setup))
        relays_.push_back(std::move(*relay));
    }
    outputs_.push_back(std::make_shared<Edge>(std::move(stream), latency, setup));
  }
  if (setup.metered) meter_ = std::make_unique<StepMeter>(outputs_[0]->stream(), latency, setup);
}

bool Step::can_serve(const NodeType& type, const Arguments& arguments, const Edges& inputs,
                     int listener) const {
  const auto serves = [this](const Argument& own, const Argument& other) {
    const bool adjustable =
        own.parameter->live && (bypass_ || own.parameter->name != Bypass::kParameter);
    return adjustable || own.same_as(other);
  };
  return &type == &type_ && inputs == inputs_ && listener == listener_ &&
         std::ranges::equal(arguments_.all(), arguments.all(), serves);
}

std::vector<const Parameter*> Step::adopt(Arguments arguments) {
  std::vector<const Parameter*> changed = live_parameters();
  std::erase_if(changed, [&](const Parameter* parameter) {
    return arguments.number(parameter->name) == arguments_.number(parameter->name);
  });
  arguments_ = std::move(arguments);
  return changed;
}

void Step::inherit(const Step& predecessor) {
  if (predecessor.type_.name != type_.name) return;
  // By name, since an edit of a Faust program may change its controls.
  const Parameters& earlier = predecessor.type_.parameters;
  for (const Parameter* parameter : live_parameters()) {
    const auto namesake = std::ranges::find(earlier, parameter->name, &Parameter::name);
    if (namesake == earlier.end() || namesake->form != parameter->form ||
        arguments_.number(parameter->name) != predecessor.arguments_.number(parameter->name))
      continue;
    set_live_value(*parameter, std::clamp(predecessor.live_value(*namesake), parameter->least,
                                          parameter->most));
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

const Parameter* Step::live_parameter(std::string_view name) const {
  const std::vector<const Parameter*> live = live_parameters();
  const auto found = std::ranges::find(live, name, &Parameter::name);
  return found == live.end() ? nullptr : *found;
}

void Step::run(std::int64_t tick, const Steering& steering, Workers& workers) noexcept {
  if (std::exchange(last_tick_, tick) == tick) return;
  if (head_) head_->note(tick, steering);
  process(tick, steering, workers);
  for (LogRelay& relay : relays_) relay.run(tick);
}

void Step::warm_up() noexcept {
  if (outputs_[0]->warm() || !std::ranges::all_of(inputs_, &Edge::warm)) return;
  if (cold_samples_ > 0) {
    cold_samples_ -= tick_;
  } else if (node_->warm()) {
    std::ranges::for_each(outputs_, &Edge::set_warm);
  }
}

void Step::process(std::int64_t tick, const Steering& steering, Workers& workers) noexcept {
  bool due = every_tick_;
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
  const Controls controls{head_ ? head_->at(tick) : Pose{}, steering.objects, steering.origin,
                          steering.clock_offset};
  node_->process({tick, controls, in_, out_, workers});
  for (std::size_t i = 0; guarded_ && i < out_.size(); ++i)
    zero_wild_values(out_[i], largest_value(outputs_[i]->stream().domain));
  if (bypass_ && out_[0]) bypass_->process(in_[0], out_[0]);
  if (meter_) meter_->add(tick, out_[0], Clock::now() - start);
}

}  // namespace earfield
