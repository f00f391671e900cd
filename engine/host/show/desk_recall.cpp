// The half of the Desk that recalls cues and changes graphs.

#include "engine/host/show/desk.h"

namespace earfield {
namespace {

/// The control that a change of this one also sets, as an azimuth does `follow`; empty if none.
std::string choice_made_by(const Control& control) {
  const std::string& choice = control.parameter->chooses.first;
  return choice.empty() ? choice : control.step->name() + "." + choice;
}

}  // namespace

std::shared_ptr<Plan> Desk::build(const NextGraph& next, const Settings& values) const {
  return next.is_edit ? processor_.build(next.graph)
                      : processor_.build(next.graph, steps_changed_by(values));
}

Names Desk::steps_changed_by(const Settings& values) const {
  const auto lock = begin();
  Names steps;
  for (const Setting& setting : values) {
    for (const Control& control : Control::find(setting.control, {plans_.back()})) {
      if (control.step && (control.write(target_of(control)) != setting.value ||
                           read(control).value != target_of(control)))
        steps.push_back(control.step->name());
    }
  }
  return steps;
}

Names Desk::recall(std::optional<NextGraph> next, const Settings& values, double fade_seconds,
                   const std::string& cue) {
  const auto lock = begin();
  for (Log* log : cue.empty() ? std::vector<Log*>() : logs_) log->mark(cue);
  retire();
  if (next) admit(*next, fade_seconds);
  Names omissions;
  const std::vector<Order> orders = orders_in_turn(values, omissions);
  const auto is_named = [&](const std::string& name) {
    return std::ranges::any_of(orders, [&](const Order& each) { return each.first.name == name; });
  };
  for (const Order& order : orders) {
    const std::string choice = choice_made_by(order.first);
    if (next && is_unheard(order.first)) {
      preset(order);
    } else if (!rests_at(order) || !(choice.empty() || is_named(choice))) {
      if (!next) tell(order, fade_seconds);
      give(order, fade_seconds);
    }
  }
  publish();
  if (!next) return omissions;
  processor_.swap_to(std::move(next->graph), std::move(next->plan));
  tell({.seconds = seconds_at(0),
        .setting = {std::string(next->is_edit ? kEditRow : kGraphRow), ""},
        .fade_seconds = fade_seconds,
        .graph = std::move(next->source),
        .values = values});
  return omissions;
}

std::vector<Desk::Order> Desk::orders_in_turn(const Settings& values, Names& omissions) const {
  std::vector<Order> orders;
  for (const Setting& setting : values) {
    try {
      std::ranges::copy(orders_for(setting, {plans_.back()}), std::back_inserter(orders));
    } catch (const UserError& error) {
      omissions.emplace_back(error.what());
    }
  }
  std::ranges::stable_partition(
      orders, [](const Order& order) { return !choice_made_by(order.first).empty(); });
  return orders;
}

void Desk::admit(const NextGraph& next, double fade_seconds) {
  if (&processor_.player().swapper().playing() == plans_.back().get()) parted_.clear();
  for (const Control& old : controls()) {
    const std::vector<Control> successors = Control::find(old.name, {next.plan});
    if (!old.step || successors.empty() || own_value(successors[0]) == own_value(old)) continue;
    // The new graph overrules what was on its way there.
    moves_.erase(old.name);
    if (!next.is_edit) parted_.insert(old.name);
  }
  const auto changes = next.plan->adopt_arguments();
  next.plan->take_over_from(plans_);
  next.plan->fade_seconds = fade_seconds;
  plans_.push_back(next.plan);
  for (const auto& [step, parameter] : changes) {
    const Control control = Control::require(step->name() + "." + parameter->name, plans_)[0];
    start({control, own_value(control)}, fade_seconds);
  }
}

bool Desk::is_unheard(const Control& control) const {
  return control.step && std::none_of(plans_.begin(), plans_.end() - 1, [&](const auto& plan) {
           return std::ranges::count(plan->steps, control.step) > 0;
         });
}

void Desk::preset(const Order& order) {
  for (const auto& [control, value] : with_choice(order)) {
    if (read(control).value != value) parted_.insert(control.name);
    moves_.erase(control.name);
    control.step->set_live_value(*control.parameter, *value);
  }
}

}  // namespace earfield
