#include "engine/graph/processor.h"

#include <mutex>

#include "engine/graph/conversion.h"
#include "engine/graph/player.h"

namespace earfield {
namespace {

constexpr int kMostThreads = 64;

std::vector<Processor::Output> outputs_of(const Plan& plan) {
  std::vector<Processor::Output> outputs;
  int first = 0;
  for (const std::string& name : plan.output_names) {
    outputs.push_back({name, first, plan.outputs[outputs.size()]->stream().size()});
    first += outputs.back().channels;
  }
  return outputs;
}

/// "2 channels", or "2 + 2 channels".
std::string layout_of(const std::vector<Processor::Output>& outputs) {
  std::string text;
  for (std::size_t i = 0; i + 1 < outputs.size(); ++i)
    text += fmt::format("{} + ", outputs[i].channels);
  return text + counted(outputs.back().channels, "channel");
}

}  // namespace

struct Processor::State {
  Graph graph;
  PlanRequest request;
  std::unique_ptr<Scheduler> scheduler = std::make_unique<Scheduler>();
  std::optional<Player> player;
  std::vector<Output> outputs;
  Names listeners;
  /// Held to change or to free plans, and to look into them from other threads.
  std::mutex mutex;

  /// In every plan that has the node, since an older one is heard until the newest is warm.
  void set(const std::string& name, const std::function<std::string(const Parameter&)>& text) {
    const std::size_t dot = name.rfind('.');
    const std::string node = dot == std::string::npos ? "" : name.substr(0, dot);
    const std::string parameter = name.substr(dot + 1);
    const std::lock_guard lock(mutex);
    // All are checked before any is set.
    std::vector<std::pair<Step*, Argument>> changes;
    for (const auto& plan : player->swapper().plans()) {
      for (Step* step : plan->find_all(node)) {
        const Parameter* live = step->live_parameter(parameter);
        if (live == nullptr) continue;
        const auto change = [&](const Parameter& changed, const std::string& value) {
          changes.emplace_back(
              step, convert(changed, Value::scalar(value), fmt::format("node '{}'", node),
                            {graph.catalogue.stock, request.rate}));
        };
        change(*live, text(*live));
        if (const Parameter* choice = step->live_parameter(live->chooses.first))
          change(*choice, live->chooses.second);
      }
    }
    if (changes.empty()) player->swapper().plan()->refuse_setting(node, parameter);
    for (const auto& [step, argument] : changes)
      step->set_live_value(*argument.parameter, argument.numbers.at(0));
  }
};

Processor::Processor(const Catalogue& catalogue, const YamlSource& source, const Options& options)
    : Processor(Graph::open(source, catalogue),
                {.rate = options.rate,
                 .channels = options.channels,
                 .lanes = options.threads,
                 .realtime = options.realtime},
                {.period = options.block}) {}

Processor::Processor(Graph graph, PlanRequest request, const PlayerOptions& options)
    : state_(std::make_unique<State>()) {
  if (request.channels < 0 || request.channels > kMostChannels)
    fail("{} has {} channels, and the limit is {}", request.input_name, request.channels,
         kMostChannels);
  if (options.period < 1) fail("a block is at least 1 frame, not {}", options.period);

  Threads* threads = graph.catalogue.threads;
  auto workers = std::make_unique<Workers>();
  request.lanes = threads == nullptr ? 1 : std::clamp(request.lanes, 1, kMostThreads);
  if (request.lanes > 1) {
    workers = threads->workers(request.lanes,
                               request.realtime ? Threads::Work::realtime : Threads::Work::offline);
    if (!request.realtime) state_->scheduler = threads->scheduler(request.lanes);
  }
  request.ticks_in_flight = state_->scheduler->ticks_in_flight();
  const auto first = std::make_shared<Plan>(compile(graph, request));
  state_->graph = std::move(graph);
  state_->request = std::move(request);
  state_->outputs = outputs_of(*first);
  state_->listeners = first->listeners;
  state_->player.emplace(first, options, std::move(workers));
}

Processor::~Processor() = default;
Processor::Processor(Processor&& other) noexcept = default;
Processor& Processor::operator=(Processor&& other) noexcept = default;

bool Processor::process(ConstRows in, Rows out) noexcept {
  const bool fits = in.count == input_channels() && out.count == output_channels() &&
                    in.width == out.width && in.width % player().period() == 0;
  fits ? state_->player->process(in, out) : out.clear();
  return fits;
}

int Processor::input_channels() const { return player().inputs(); }
int Processor::output_channels() const { return player().outputs(); }
const std::vector<Processor::Output>& Processor::outputs() const { return state_->outputs; }
const Names& Processor::listeners() const { return state_->listeners; }

int Processor::listener(const std::string& name) const {
  const auto found = std::ranges::find(listeners(), name);
  if (found != listeners().end()) return static_cast<int>(found - listeners().begin());
  fail("the graph has no listener '{}'; {}", name,
       listeners()[0].empty() ? "it names none, so set 'listeners' to a list of names"
                              : suggestion(name, listeners()));
}

int Processor::latency(int output) const {
  if (output < 0 || output >= std::ssize(outputs()))
    throw std::out_of_range("there is no such output");
  return player().latency(output);
}

void Processor::set_pose(const Pose& pose, int listener) noexcept {
  const double length = pose.orientation.length();
  if (listener < 0 || listener >= std::ssize(listeners()) || length == 0 ||
      !std::isfinite(length + norm(pose.position.value_or(Vec3{}))))
    return;
  state_->player->head(listener).set({pose.orientation.normalised(), pose.position});
}

void Processor::follow(PoseLog log, int listener) {
  if (listener < 0 || listener >= std::ssize(listeners()))
    throw std::out_of_range("there is no such listener");
  if (!std::ranges::is_sorted(log.keys(), {}, &PoseLog::Key::seconds))
    fail("a pose log's times must not go backwards");
  state_->player->head(listener).follow(std::move(log));
}

std::vector<Processor::LiveParameter> Processor::parameters() const {
  const std::lock_guard lock(state_->mutex);
  std::vector<LiveParameter> all;
  for (const auto& step : plan().steps) {
    for (const Parameter* parameter : step->live_parameters())
      all.push_back(
          {step->name() + "." + parameter->name, parameter, step->live_value(*parameter)});
  }
  return all;
}

void Processor::set(const std::string& name, const std::string& value) {
  state_->set(name, [&](const Parameter& /*parameter*/) { return value; });
}

void Processor::set(const std::string& name, double value) {
  state_->set(name, [&](const Parameter& parameter) {
    const bool indexes = value >= 0 && value < static_cast<double>(parameter.choices.size()) &&
                         value == std::floor(value);
    return indexes ? parameter.choices[static_cast<std::size_t>(value)] : fmt::format("{}", value);
  });
}

Names Processor::warnings() const {
  const std::lock_guard lock(state_->mutex);
  return plan().warnings;
}

Scenery Processor::scenery() const {
  const std::lock_guard lock(state_->mutex);
  return plan().scenery();
}

std::vector<std::shared_ptr<const Plan>> Processor::plans() const {
  const std::lock_guard lock(state_->mutex);
  return player().swapper().plans();
}

std::vector<Alarm> Processor::alarms() const {
  const std::lock_guard lock(state_->mutex);
  return plan().alarms();
}

// NOLINTNEXTLINE(bugprone-exception-escape): this is not the swap of two objects.
void Processor::swap(const YamlSource& source) {
  Graph next = Graph::open(source, graph().catalogue);
  std::shared_ptr<Plan> built = build(next);
  swap_to(std::move(next), std::move(built));
}

std::shared_ptr<Plan> Processor::build(const Graph& graph,
                                       const std::optional<Names>& renewed) const {
  if (graph.listeners != listeners())
    fail("the listeners cannot change while the graph plays; start again");
  PlanRequest request = state_->request;
  request.previous = &plan();
  request.renewed = renewed;
  auto next = std::make_shared<Plan>(compile(graph, request));
  if (const std::string layout = layout_of(outputs_of(*next)); layout != layout_of(outputs())) {
    fail("the graph now gives {}, and is playing on {}; start again to change that", layout,
         layout_of(outputs()));
  }
  if (outputs().size() > 1 && next->output_names != names_of(outputs()))
    fail("the outputs cannot be renamed or reordered while the graph plays; start again");
  return next;
}

void Processor::swap_to(Graph graph, std::shared_ptr<Plan> plan) {
  const std::lock_guard lock(state_->mutex);
  plan->take_over_from(player().swapper().plans());
  player().swapper().swap_to(std::move(plan));
  state_->graph = std::move(graph);
}

bool Processor::settle() {
  const std::lock_guard lock(state_->mutex);
  return player().swapper().settle();
}

void Processor::reset() {
  PlanRequest request = state_->request;
  request.previous = &plan();
  request.afresh = true;
  const auto fresh = std::make_shared<Plan>(compile(graph(), request));
  if (layout_of(outputs_of(*fresh)) != layout_of(outputs()))
    fail("a file of the graph has changed, and it no longer gives {}", layout_of(outputs()));
  fresh->take_over_from(player().swapper().plans());
  player().restart(fresh);
}

void Processor::run(Transport& transport) { player().run(*state_->scheduler, transport); }

const Graph& Processor::graph() const { return state_->graph; }
const Plan& Processor::plan() const { return *player().swapper().plan(); }
Player& Processor::player() const { return *state_->player; }

}  // namespace earfield
