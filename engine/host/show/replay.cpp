#include "engine/host/show/replay.h"

#include <set>

#include "engine/graph/conversion.h"
#include "engine/host/show/stored_graph.h"
#include "engine/io/files.h"

namespace earfield {
namespace {

/// Puts the row's place before an error.
template <class Action>
auto at_row(const Change& change, const Action& action) {
  try {
    return action();
  } catch (const UserError& error) {
    change.where.refuse(error.what());
  }
}

bool mutes(const Change& change) {
  return convert({.name = "mute", .form = Form::flag}, Value::scalar(change.setting.value),
                 "the output", {})
             .numbers[0] != 0;
}

bool has_object(const PlanSwapper::Plans& plans, int index) {
  return std::ranges::any_of(plans, [&](const auto& plan) {
    return std::ranges::count(plan->scenery().objects, index + 1, &Scenery::Object::number) > 0;
  });
}

}  // namespace

Automation::Automation(const std::filesystem::path& file, const std::filesystem::path& cues,
                       const Warn& warn) {
  std::optional<CueList> list;
  for (Change& change : read_automation(file, warn)) {
    Event& event = events_.emplace_back(Event{std::move(change)});
    if (event.change.setting.control != kCueRow) continue;
    at_row(event.change, [&] {
      if (!list && !disk().holds(cues))
        fail("there is no file {}; name the cues' with --cues", cues.string());
      if (!list) list = CueList::read(cues);
      const Cue& cue = list->find(event.change.setting.value);
      event.change.graph = cue.graph;
      event.change.fade_seconds = event.change.fade_seconds.value_or(cue.fade_seconds);
      event.values = cue.values;
    });
  }
  if (events_.empty()) warn(file.string() + " has no rows, so nothing changes");
}

YamlSource Automation::begin_with(const YamlSource& given) {
  first_ = given;
  for (Event& event : events_) {
    std::optional<YamlSource>& graph = event.change.graph;
    if (!graph) continue;
    // A recorded graph has the settings of its show, which the user may well give again.
    const Overrides own = parse_overrides(graph->settings);
    Names settings = given.settings;
    std::erase_if(settings, [&](const std::string& setting) {
      return std::ranges::count(own, Override::parse(setting).key, &Override::key) > 0;
    });
    graph->settings.insert(graph->settings.begin(), settings.begin(), settings.end());
    if (event.change.seconds <= 0) first_ = *std::exchange(graph, std::nullopt);
  }
  return first_;
}

bool Automation::swaps() const {
  return std::ranges::any_of(events_, [this](const Event& event) {
    return event.change.graph && !same_graph(*event.change.graph, first_);
  });
}

int Automation::check(const Plan& first, const std::function<Plan(const YamlSource&)>& build,
                      const Warn& warn) const {
  PlanSwapper::Plans plans{std::make_shared<Plan>(first)};
  std::vector<const YamlSource*> tried{&first_};
  for (const Event& event : events_) {
    const std::optional<YamlSource>& graph = event.change.graph;
    const auto is_same = [&](const YamlSource* other) { return same_graph(*graph, *other); };
    if (!graph || std::ranges::any_of(tried, is_same)) continue;
    tried.push_back(&*graph);
    plans.insert(plans.begin(),
                 at_row(event.change, [&] { return std::make_shared<Plan>(build(*graph)); }));
  }
  std::set<int> strangers;
  for (const auto& [change, values] : events_) {
    const std::string& name = change.setting.control;
    if (name == kGraphRow || name == kCueRow) continue;
    const Change& row = change;
    at_row(row, [&] {
      if (name == kMuteRow) return static_cast<void>(mutes(row));
      for (const Control& control : Control::require(name, plans)) {
        control.read(row.setting.value, first.environment.rate);
        if (!control.step && !has_object(plans, control.object) &&
            strangers.insert(control.object).second)
          warn(fmt::format("{}: the graph places no object {}", row.where.text(),
                           control.object + 1));
      }
    });
  }
  int latency = 0;
  for (const auto& plan : swaps() ? plans : PlanSwapper::Plans()) {
    for (const auto& output : plan->outputs) latency = std::max(latency, output->latency());
  }
  return latency;
}

Replay::Replay(const Automation& automation, Processor& processor, Opener open, Warn warn)
    : events_(automation.events_),
      processor_(processor),
      open_(std::move(open)),
      warn_(std::move(warn)),
      desk_(processor),
      playing_(automation.first_) {
  desk_.set_origin(processor.plan().scenery().seat.value_or(Vec3{}));
}

void Replay::advance() {
  const std::int64_t tick = processor_.player().next_tick();
  const Environment& environment = processor_.plan().environment;
  const double reached = (static_cast<double>(tick) + 0.5) * environment.tick / environment.rate;
  for (; next_ < events_.size() && events_[next_].change.seconds < reached; ++next_) {
    // A graph comes before the values that were set with it, whose times allow for their latency.
    const Event& event = events_[next_];
    if (event.change.setting.control == kGraphRow) {
      recall(event);
    } else {
      waiting_.push_back(&event);
    }
  }
  std::erase_if(waiting_, [&](const Event* event) { return try_event(*event, tick); });
  constexpr int kTicksBetweenSettling = 64;
  if (tick % kTicksBetweenSettling != 0) return;
  processor_.settle();
  desk_.settle();
}

bool Replay::try_event(const Event& event, std::int64_t tick) {
  const Change& change = event.change;
  const std::string& name = change.setting.control;
  const Plan& plan = processor_.plan();
  const bool is_control = name != kMuteRow && name != kCueRow;
  const std::optional<int> latency = is_control ? desk_.latency_of(name) : plan.latency();
  const double fade = change.fade_seconds.value_or(0);
  // A graph that has the control may yet come in.
  const double due = change.seconds * plan.environment.rate + latency.value_or(plan.latency());
  const bool from_start = change.seconds <= 0 && fade == 0 && latency;
  if (!from_start && due >= (static_cast<double>(tick) + 0.5) * plan.tick()) return false;
  if (name == kCueRow) {
    recall(event);
  } else if (name == kMuteRow) {
    desk_.mute(mutes(change));
  } else if (desk_.reading(name)) {
    at_row(change, [&] { desk_.set({change.setting}, fade); });
  } else {
    warn_(fmt::format("{}: the graph that plays then has no '{}'", change.where.text(), name));
  }
  return true;
}

void Replay::recall(const Event& event) {
  const Change& change = event.change;
  std::optional<Desk::NextGraph> next;
  if (change.graph && !same_graph(*change.graph, playing_)) {
    at_row(change, [&] {
      processor_.settle();
      next = {playing_ = *change.graph, open_(*change.graph)};
      next->plan = processor_.build(next->graph);
    });
  }
  for (const std::string& omission :
       desk_.recall(std::move(next), event.values, change.fade_seconds.value_or(0)))
    warn_(fmt::format("{}: the cue's value is passed over: {}", change.where.text(), omission));
}

void Replay::finish() const {
  if (next_ == events_.size()) return;
  warn_(fmt::format("{}: the sound ends before {:g} s, so {} no effect",
                    events_[next_].change.where.text(), events_[next_].change.seconds,
                    next_ + 1 == events_.size()
                        ? "this row has"
                        : fmt::format("{} rows have", events_.size() - next_)));
}

}  // namespace earfield
