#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/graph/bypass.h"
#include "engine/graph/channel_logs.h"
#include "engine/graph/edge.h"
#include "engine/graph/node.h"
#include "engine/graph/steering.h"
#include "engine/graph/step_meter.h"

namespace earfield {

/// A prepared node, with the edges that it reads and those that it owns and writes.
class Step {
 public:
  /// What a step has from the graph round it; most is as in Setup.
  struct Context {
    std::string feed;
    const Recording& recording;
    std::function<void(const FrameSink&)> preview;
    std::any* lesson = nullptr;
    Threads* threads = nullptr;
    /// By position in Graph::listeners.
    int listener = 0;
  };

  /// Prepares the node. `inputs` all have one latency.
  Step(std::string name, const NodeType& type, Arguments arguments, Edges inputs,
       const Context& context, const Environment& environment);

  const std::string& name() const { return name_; }
  const NodeType& type() const { return type_; }
  const Arguments& arguments() const { return arguments_; }
  const Edges& inputs() const { return inputs_; }
  const Edges& outputs() const { return outputs_; }
  const Names& warnings() const { return warnings_; }

  int listener() const { return listener_; }
  /// If it follows the head, the latency of the sound that it acts on.
  std::optional<int> head_latency() const { return head_latency_; }

  const Scenery& scenery() const { return scenery_; }
  /// From any thread but the one that runs it.
  std::vector<Alarm> alarms() const { return alarms_ ? alarms_() : std::vector<Alarm>(); }
  /// Null unless the plan is metered.
  StepMeter* meter() const { return meter_.get(); }

  // For one controlling thread at a time, while another may be running the step.

  /// Whether a step made with these would differ from this one in live values alone.
  bool can_serve(const NodeType& type, const Arguments& arguments, const Edges& inputs,
                 int listener) const;
  /// Takes such arguments, and returns the live parameters that they change. It sets none.
  std::vector<const Parameter*> adopt(Arguments arguments);
  /// Takes over the live values of the step that this one replaces, where their arguments agree.
  void inherit(const Step& predecessor);
  /// The live parameters that have an effect.
  std::vector<const Parameter*> live_parameters() const;
  /// Null unless it is among those.
  const Parameter* live_parameter(std::string_view name) const;
  double live_value(const Parameter& parameter) const { return live_values_[index_of(parameter)]; }
  void set_live_value(const Parameter& parameter, double value) {
    live_values_[index_of(parameter)] = value;
  }

  /// Processes one tick, unless it has already: during a swap two plans may share a step. The
  /// steps that feed it must have run.
  void run(std::int64_t tick, const Steering& steering, Workers& workers) noexcept;
  /// After each `run` in a plan that is not yet heard. Its outputs turn warm once the node has had
  /// warm input for as long as it asked.
  void warm_up() noexcept;

 private:
  void add_bypass(const Setup& setup, int latency);
  void add_outputs(Setup& setup, int latency);
  void process(std::int64_t tick, const Steering& steering, Workers& workers) noexcept;
  std::size_t index_of(const Parameter& parameter) const {
    return &parameter - type_.parameters.data();
  }
  std::string name_;
  const NodeType& type_;
  Arguments arguments_;
  std::vector<std::atomic<double>> live_values_;
  std::unique_ptr<TimedNode> node_;
  Edges inputs_;
  Edges outputs_;
  Names warnings_;
  std::vector<ConstRows> in_;
  std::vector<Rows> out_;
  std::optional<Bypass> bypass_;
  std::vector<LogRelay> relays_;
  int tick_;
  std::int64_t cold_samples_ = 0;
  int listener_;
  std::optional<HeadReader> head_;
  std::optional<int> head_latency_;
  Scenery scenery_;
  std::function<std::vector<Alarm>()> alarms_;
  std::unique_ptr<StepMeter> meter_;
  bool guarded_;
  bool every_tick_ = false;
  std::int64_t last_tick_ = -1;
};

}  // namespace earfield
