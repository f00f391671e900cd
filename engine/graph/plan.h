#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/graph/graph.h"
#include "engine/graph/step.h"

namespace earfield {

/// A graph that is checked and ready to run on one kind of input. It holds the nodes' state, so
/// it runs once.
struct Plan {
  Environment environment;
  /// Filled by the caller before each tick.
  std::shared_ptr<Edge> input;
  /// The graph's outputs, and then the taps; and the names of the first.
  Edges outputs;
  Names output_names;
  /// As in Graph.
  Names listeners;
  /// For each, the latency at the first step that follows its head, if any does.
  std::vector<std::optional<int>> head_latencies;
  /// Those that the outputs need, each after the ones that feed it.
  std::vector<std::shared_ptr<Step>> steps;
  Names warnings;
  /// New arguments for the steps that it shares with that plan.
  std::vector<std::pair<std::shared_ptr<Step>, Arguments>> adoptions;
  /// How long it takes to fade in, once it has warmed up, if that is to be slower than usual.
  double fade_seconds = 0;
  bool has_taken_over = false;

  /// Gives those steps their arguments. Returns the live parameters whose values these change,
  /// which are then for the caller to set.
  std::vector<std::pair<Step*, const Parameter*>> adopt_arguments();
  /// Brings the live values over from the last of the plans that it replaces. A new value for a
  /// step that it shares goes to all of them, since any may be the one that is heard. Until this
  /// call they are untouched, so a failed edit changes nothing. Further calls do nothing.
  void take_over_from(std::span<const std::shared_ptr<const Plan>> earlier);
  /// Null if there is none.
  Step* find(std::string_view name) const;
  /// The step of that name or, if there is none, those that listeners have in its place.
  std::vector<Step*> find_all(const std::string& name) const;
  /// Throws a UserError that says why it has no such live parameter.
  [[noreturn]] void refuse_setting(const std::string& node, const std::string& parameter) const;

  /// What a listener's nodes say between them; where two differ, the later one. Objects are
  /// everyone's.
  Scenery scenery(int listener = 0) const;
  /// The faults that its nodes have met so far, each once.
  std::vector<Alarm> alarms() const;
  int tick() const { return environment.tick; }
  int latency() const { return outputs[0]->latency(); }

  /// Runs every step on the calling thread, which holds a FlushDenormals.
  void run(std::int64_t index, const Steering& steering, Workers& workers) const noexcept {
    for (const auto& step : steps) step->run(index, steering, workers);
  }
};

struct PlanRequest {
  /// Stands for however many channels the graph asks for.
  static constexpr int kAnyChannels = 0;

  double rate = 48000;
  int channels = kAnyChannels;
  /// What messages call the input.
  std::string input_name = "the input";
  Recording recording;
  /// Which of the graph's outputs to make; empty for all.
  Names outputs;
  /// Further outputs, by the names that Graph::find takes.
  Names taps;
  /// Outputs with less latency are delayed to this, so that a swap leaves them aligned.
  int least_latency = 0;
  /// As in Environment. A Processor sets the second.
  int lanes = 1;
  int ticks_in_flight = 1;
  bool realtime = false;
  bool metered = false;
  /// A plan that is playing, for the same request. The new one shares its input, and every step
  /// that has not changed and whose inputs have not.
  const Plan* previous = nullptr;
  /// Shares no step with it.
  bool afresh = false;
  /// If it is set, that plan is to play on unchanged: the new one shares neither these steps, nor
  /// any whose live arguments differ.
  std::optional<Names> renewed;
};

/// Checks and prepares every node. Throws UserError.
Plan compile(const Graph& graph, const PlanRequest& request);

}  // namespace earfield
