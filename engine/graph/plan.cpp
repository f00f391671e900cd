#include "engine/graph/plan.h"

namespace earfield {
namespace {

/// An edit may give each listener its own copy of a node that was shared, or the reverse.
const Step* predecessor_of(const Step& step, const Plan& previous) {
  if (const std::vector<Step*> found = previous.find_all(step.name()); !found.empty())
    return found[0];
  const std::string prefix = previous.listeners[step.listener()] + ".";
  return step.name().starts_with(prefix) ? previous.find(step.name().substr(prefix.size()))
                                         : nullptr;
}

}  // namespace

Scenery Plan::scenery(int listener) const {
  Scenery all;
  for (const auto& step : steps) {
    const Scenery& own = step->scenery();
    all.objects.insert(all.objects.end(), own.objects.begin(), own.objects.end());
    if (all.talkers.empty()) all.talkers = own.talkers;
    if (step->listener() != listener) continue;
    if (own.seat) all.seat = own.seat;
    if (own.room) all.room = own.room;
    if (!own.loudspeakers.empty()) all.loudspeakers = own.loudspeakers;
  }
  return all;
}

std::vector<Alarm> Plan::alarms() const {
  std::vector<Alarm> all;
  for (const auto& step : steps) {
    for (Alarm& alarm : step->alarms()) {
      if (std::ranges::count(all, alarm.label, &Alarm::label) == 0) all.push_back(std::move(alarm));
    }
  }
  return all;
}

Step* Plan::find(std::string_view name) const {
  const auto step = std::ranges::find(steps, name, &Step::name);
  return step == steps.end() ? nullptr : step->get();
}

std::vector<Step*> Plan::find_all(const std::string& name) const {
  if (Step* step = find(name)) return {step};
  std::vector<Step*> found;
  for (const std::string& listener : listeners) {
    if (Step* own = find(listener + "." + name)) found.push_back(own);
  }
  return found;
}

void Plan::refuse_setting(const std::string& node, const std::string& parameter) const {
  Names known;
  if (const std::vector<Step*> found = find_all(node); !found.empty()) {
    for (const Parameter* live : found[0]->live_parameters()) known.push_back(live->name);
    fail("node '{}' has no live parameter '{}'; {}", node, parameter, suggestion(parameter, known));
  }
  for (const auto& step : steps) {
    if (node.empty() && step->live_parameter(parameter) != nullptr)
      fail("'{0}' needs the name of its node, as in '{1}.{0}'", parameter, step->name());
    known.push_back(step->name());
  }
  if (node.empty()) fail("no node has a live parameter '{}'", parameter);
  fail("there is no node '{}'; {}", node, suggestion(node, known));
}

std::vector<std::pair<Step*, const Parameter*>> Plan::adopt_arguments() {
  std::vector<std::pair<Step*, const Parameter*>> changes;
  for (auto& [step, arguments] : std::exchange(adoptions, {})) {
    for (const Parameter* changed : step->adopt(std::move(arguments)))
      changes.emplace_back(step.get(), changed);
  }
  return changes;
}

void Plan::take_over_from(std::span<const std::shared_ptr<const Plan>> earlier) {
  if (std::exchange(has_taken_over, true)) return;
  for (const auto& step : steps) {
    const Step* predecessor = predecessor_of(*step, *earlier.back());
    if (predecessor != nullptr && predecessor != step.get()) step->inherit(*predecessor);
  }
  for (const auto& [step, changed] : adopt_arguments()) {
    for (const auto& plan : earlier) {
      Step* namesake = plan->find(step->name());
      if (namesake != nullptr && &namesake->type() == &step->type())
        namesake->set_live_value(*changed, step->arguments().number(changed->name));
    }
  }
}

}  // namespace earfield
