#include <algorithm>
#include <bit>
#include <set>

#include "engine/dsp/float_hygiene.h"
#include "engine/graph/aligner.h"
#include "engine/graph/plan.h"
#include "faust/kernels.h"

namespace earfield {
namespace {

constexpr double kLowestRate = 4000;
constexpr double kHighestRate = 384000;

const Parameters& settings_parameters() {
  static const Parameters parameters{
      {.name = "tick", .form = Form::integer, .least = kShortestTick, .most = 8192},
      {.name = "speed_of_sound",
       .measure = Measure::speed,
       .preset = "343",
       .least = 100,
       .most = 2000}};
  return parameters;
}

/// The power of two nearest to 2.7 ms: 128 samples at 44.1 and 48 kHz.
int default_tick(double rate) {
  return std::max(kShortestTick, 1 << std::lround(std::log2(rate / 375)));
}

/// What each node of a graph has learnt from the recording.
using Lessons = std::vector<std::any>;

class Compiler {
 public:
  Compiler(const Graph& graph, const PlanRequest& request, const Environment& environment,
           Lessons& lessons)
      : graph_(graph),
        request_(request),
        lessons_(lessons),
        plan_{environment},
        prepared_(graph.nodes.size()) {}

  Plan run(int channels) {
    plan_.input = request_.previous != nullptr ? request_.previous->input : make_input(channels);
    plan_.listeners = graph_.listeners;
    for (std::size_t node = 0; node < prepared_.size(); ++node) prepare(node);
    plan_.output_names = request_.outputs.empty() ? names_of(graph_.outputs) : request_.outputs;
    for (const std::string& name : plan_.output_names)
      add_output(graph_.find(graph_.output_named(name).node));
    for (const std::string& tap : request_.taps) plan_.outputs.push_back(edge_at(graph_.find(tap)));
    warn_of_dead_ends();
    drop_unused_steps();
    find_head_latencies();
    return std::move(plan_);
  }

 private:
  std::shared_ptr<Edge> make_input(int channels) const {
    Stream stream = Stream::plain(channels);
    const Names& labels = request_.recording.labels;
    for (int c = 0; std::ssize(labels) == channels && c < channels; ++c)
      stream.channels[c].label = labels[c];
    return std::make_shared<Edge>(std::move(stream), 0, plan_.environment);
  }

  void add_output(Outlet outlet) {
    const std::shared_ptr<Edge> edge = edge_at(outlet);
    const Step& step = *prepared_[outlet.node];
    if (const Domain domain = edge->stream().domain; domain != Domain::time)
      step.arguments().refuse(fmt::format("a graph that is run must end in samples, not {}{}",
                                          describe(domain), advice(domain, {Domain::time})));
    plan_.outputs.push_back(
        delayed(edge, std::max(edge->latency(), request_.least_latency), step.name() + "/out"));
  }

  /// Plays the recording through a fresh copy of the nodes that feed `outlet`. Those that learn
  /// find their lessons ready, so each costs one pass.
  void preview(Outlet outlet, bool with_heads, const FrameSink& sink) const {
    PlanRequest request = request_;
    request.previous = nullptr;
    Compiler copy(graph_, request, plan_.environment, lessons_);
    copy.plan_.input = make_input(plan_.input->stream().size());
    const std::vector<bool> needed = graph_.feeding({outlet});
    for (std::size_t node = 0; node < needed.size(); ++node) {
      if (needed[node]) copy.prepare(node);
    }
    Edge& edge = *copy.edge_at(outlet);

    std::vector<HeadState> heads;
    for (const PoseLog& log : request_.recording.poses) {
      if (with_heads) heads.push_back({.log = &log});
    }
    const FlushDenormals flush;
    const auto source = request_.recording.open();
    std::int64_t tail = edge.latency() + edge.stream().framing.window;
    for (std::int64_t tick = 0; tail >= 0; ++tick) {
      const Rows input = copy.plan_.input->at(tick);
      tail -= input.width - source(input);
      zero_wild_values(input, kLargestSample);
      copy.plan_.run(tick, {.heads = heads}, Workers::none());
      if (const ConstRows frame = edge.at(tick); frame && !sink(frame)) return;
    }
  }

  std::shared_ptr<Edge> edge_at(Outlet outlet) const {
    return outlet.node == Outlet::kOutside ? plan_.input
                                           : prepared_[outlet.node]->outputs()[outlet.port];
  }

  std::string name_of(Outlet outlet) const {
    return outlet.node == Outlet::kOutside ? request_.input_name
                                           : "'" + graph_.name_of(outlet) + "'";
  }

  std::string advice(Domain from, const std::vector<Domain>& to) const {
    const std::string text = graph_.catalogue.registry->advise_conversion(from, to);
    return text.empty() ? text : "; " + text;
  }

  void check_domain(const GraphNode& node, const Connection& input) const {
    const Port& port = node.type->inputs[input.port];
    const Domain domain = edge_at(input.from)->stream().domain;
    if (port.domains.empty() || std::ranges::count(port.domains, domain) > 0) return;
    Names wanted;
    for (const Domain accepted : port.domains) wanted.push_back(describe(accepted));
    input.source.where.refuse(fmt::format(
        "node '{}': input '{}' takes {}, but {} gives {}{}", node.name, port.name,
        listed(wanted, "or"), name_of(input.from), describe(domain), advice(domain, port.domains)));
  }

  const NodeType& type_of(const GraphNode& node, const Stream& in) const {
    if (node.type->specialise == nullptr) return *node.type;
    Value declared{.where = node.arguments.where};
    for (const Parameter& parameter : node.type->parameters) {
      if (const Value* value = node.arguments.find(parameter.name))
        declared.set(parameter.name, *value);
    }
    const Arguments arguments(node.type->parameters, declared, fmt::format("node '{}'", node.name),
                              {graph_.catalogue.stock, request_.rate});
    return node.type->specialise(*node.type, arguments, in, plan_.environment);
  }

  void prepare(std::size_t index) {
    const GraphNode& node = graph_.nodes[index];
    int latency = 0;
    for (const Connection& input : node.inputs) {
      check_domain(node, input);
      latency = std::max(latency, edge_at(input.from)->latency());
    }
    Edges inputs;
    for (const Connection& input : node.inputs) {
      inputs.push_back(delayed(edge_at(input.from), latency,
                               fmt::format("{}/{}", node.name, inputs.size() + 1)));
    }
    const Outlet first = node.inputs[0].from;
    const NodeType& type = type_of(node, inputs[0]->stream());
    const bool with_heads = type.follows_head;
    prepared_[index] =
        add_step(node.name, type, node.arguments, std::move(inputs),
                 {name_of(first), request_.recording,
                  [=, this](const FrameSink& sink) { preview(first, with_heads, sink); },
                  &lessons_[index], graph_.catalogue.threads, graph_.listener_of(node)});
  }

  std::shared_ptr<Edge> delayed(std::shared_ptr<Edge> edge, int latency, const std::string& name) {
    if (edge->latency() == latency) return edge;
    Value arguments;
    arguments.set("samples", Value::scalar(std::to_string(latency - edge->latency())));
    return add_step(name, aligner_type(), arguments, {std::move(edge)}, {"", request_.recording})
        ->outputs()[0];
  }

  std::shared_ptr<Step> add_step(const std::string& name, const NodeType& type, const Value& given,
                                 Edges inputs, const Step::Context& context) {
    const auto warn = [this](const std::string& message) { plan_.warnings.push_back(message); };
    Arguments arguments(type.parameters, given, fmt::format("node '{}'", name),
                        {graph_.catalogue.stock, request_.rate, warn});
    if (auto kept = reusable_step(name, type, arguments, inputs, context.listener)) {
      plan_.adoptions.emplace_back(kept, std::move(arguments));
      return plan_.steps.emplace_back(std::move(kept));
    }
    auto step = std::make_shared<Step>(name, type, std::move(arguments), std::move(inputs), context,
                                       plan_.environment);
    std::ranges::for_each(step->warnings(), warn);
    return plan_.steps.emplace_back(std::move(step));
  }

  std::shared_ptr<Step> reusable_step(const std::string& name, const NodeType& type,
                                      const Arguments& arguments, const Edges& inputs,
                                      int listener) const {
    if (request_.previous == nullptr || request_.afresh ||
        request_.previous->environment != plan_.environment)
      return nullptr;
    const auto& steps = request_.previous->steps;
    const auto step = std::ranges::find(steps, name, &Step::name);
    if (step == steps.end() || !(*step)->can_serve(type, arguments, inputs, listener))
      return nullptr;
    const auto is_unchanged = [&](const Parameter* live) {
      return arguments.number(live->name) == (*step)->arguments().number(live->name);
    };
    const bool renewed =
        request_.renewed && (std::ranges::count(*request_.renewed, name) > 0 ||
                             !std::ranges::all_of((*step)->live_parameters(), is_unchanged));
    return renewed ? nullptr : *step;
  }

  void warn_of_dead_ends() {
    std::vector<Outlet> ends;
    ends.reserve(graph_.outputs.size() + request_.taps.size());
    for (const Graph::Alias& output : graph_.outputs) ends.push_back(graph_.find(output.node));
    for (const std::string& tap : request_.taps) ends.push_back(graph_.find(tap));
    const std::vector<bool> reaches = graph_.feeding(ends);
    for (auto node = std::ssize(reaches) - 1; node >= 0; --node) {
      // Leaving an output of a subgraph unused is ordinary.
      if (reaches[node] || graph_.nodes[node].name.find('.') != std::string::npos) continue;
      plan_.warnings.push_back(
          prepared_[node]->arguments().locate("", "it does not reach the output"));
    }
  }

  void find_head_latencies() {
    plan_.head_latencies.resize(plan_.listeners.size());
    for (const auto& step : plan_.steps) {
      std::optional<int>& least = plan_.head_latencies[step->listener()];
      if (const auto own = step->head_latency()) least = std::min(*own, least.value_or(*own));
    }
  }

  void drop_unused_steps() {
    std::set<std::shared_ptr<Edge>> needed(plan_.outputs.begin(), plan_.outputs.end());
    const auto is_needed = [&](const auto& edge) { return needed.contains(edge); };
    for (auto index = std::ssize(plan_.steps) - 1; index >= 0; --index) {
      const Step& step = *plan_.steps[index];
      if (std::ranges::any_of(step.outputs(), is_needed)) {
        needed.insert(step.inputs().begin(), step.inputs().end());
        continue;
      }
      plan_.steps.erase(plan_.steps.begin() + index);
    }
  }

  const Graph& graph_;
  const PlanRequest& request_;
  Lessons& lessons_;
  Plan plan_;
  /// The step of each node of the graph.
  std::vector<std::shared_ptr<Step>> prepared_;
};

Plan compile_for(int channels, const Graph& graph, const PlanRequest& request,
                 const Environment& environment) {
  Lessons lessons(graph.nodes.size());
  return Compiler(graph, request, environment, lessons).run(channels);
}

/// Here, where choosing may throw.
void choose_kernels() {
  try {
    kernels();
  } catch (const UnknownInstructionSet& error) {
    throw UserError(error.what());
  }
}

}  // namespace

Plan compile(const Graph& graph, const PlanRequest& request) {
  if (!(request.rate >= kLowestRate && request.rate <= kHighestRate)) {
    fail("{} is at {} Hz; Earfield works from {} to {} Hz", request.input_name, request.rate,
         kLowestRate, kHighestRate);
  }
  choose_kernels();
  const Arguments settings(settings_parameters(), graph.settings, "the graph",
                           {graph.catalogue.stock, request.rate});
  Environment environment{
      request.rate,
      settings.has("tick") ? settings.integer("tick") : default_tick(request.rate),
      settings.number("speed_of_sound"),
      request.lanes,
      request.ticks_in_flight,
      request.realtime,
      request.metered};
  if (!std::has_single_bit(static_cast<unsigned>(environment.tick))) {
    settings.refuse("tick", fmt::format("'tick' must be a power of two, not {}", environment.tick));
  }

  if (const Plan* previous = request.previous) {
    if (settings.has("tick") && environment.tick != previous->tick())
      settings.refuse("tick", "the tick cannot change while the graph plays; start again");
    environment.tick = previous->tick();
    return compile_for(previous->input->stream().size(), graph, request, environment);
  }

  const bool any_channels = request.channels == PlanRequest::kAnyChannels;
  int channels = any_channels ? 2 : request.channels;
  for (std::set<int> tried{channels};;) {
    try {
      return compile_for(channels, graph, request, environment);
    } catch (const TickTooLong&) {
      if (settings.has("tick") || environment.tick == kShortestTick) throw;
      environment.tick /= 2;
    } catch (const WrongChannelCount& error) {
      if (!any_channels || !tried.insert(error.wanted).second) throw;
      channels = error.wanted;
    }
  }
}

}  // namespace earfield
