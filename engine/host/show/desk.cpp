#include "engine/host/show/desk.h"

#include <ranges>

namespace earfield {
namespace {

Ramp::Curve curve_between(double from, double to, const Control& control) {
  // An angle beyond half a turn is meant as written, so that 0 to 360 is a full circle.
  if (control.is_circular() && std::abs(to) <= 180) return Ramp::Curve::circular;
  const bool by_ratio = control.parameter->measure == Measure::frequency && from > 0 && to > 0;
  return by_ratio ? Ramp::Curve::logarithmic : Ramp::Curve::straight;
}

const Scenery::Object* object_in(const Step& step, int index) {
  const auto& objects = step.scenery().objects;
  const auto found = std::ranges::find(objects, index + 1, &Scenery::Object::number);
  return found == objects.end() || !found->steerable ? nullptr : &*found;
}

}  // namespace

std::unique_lock<std::mutex> Desk::begin() const {
  std::unique_lock lock(mutex_);
  plans_ = processor_.plans();
  now_ = processor_.player().next_tick();
  return lock;
}

void Desk::set(const Settings& settings, double fade_seconds) {
  const auto lock = begin();
  std::vector<Order> orders;
  for (const Setting& setting : settings)
    std::ranges::copy(orders_for(setting, plans_), std::back_inserter(orders));
  for (const Order& order : orders) {
    tell(order, fade_seconds);
    give(order, fade_seconds);
  }
  publish();
}

void Desk::mute(bool on) {
  const auto lock = begin();
  if (on == processor_.player().muted()) return;
  processor_.player().mute(on);
  tell({seconds_at(plans_.back()->latency()), {std::string(kMuteRow), on ? "true" : "false"}});
}

void Desk::steer(const Objects& before, const Objects& after) {
  const auto lock = begin();
  for (int object = 0; object < Objects::kCount; ++object) {
    if (before.controls[object] == after.controls[object]) continue;
    for (const Control& control : Control::all_of(object)) {
      const auto value = field_of(after.controls[object], control.field);
      if (value == field_of(before.controls[object], control.field)) continue;
      tell({control, value}, 0);
      give({control, value}, 0);
    }
  }
  publish();
}

void Desk::set_origin(Vec3 origin) {
  const auto lock = begin();
  objects_.origin = origin;
  publish();
}

void Desk::settle() {
  const auto lock = begin();
  if (!moves_.empty()) publish();
}

std::vector<Desk::Order> Desk::orders_for(const Setting& setting,
                                          const PlanSwapper::Plans& plans) const {
  std::vector<Order> orders;
  for (const Control& control : Control::require(setting.control, plans))
    orders.emplace_back(control, control.read(setting.value, environment().rate));
  return orders;
}

std::vector<Desk::Order> Desk::with_choice(const Order& order) const {
  const Control& control = order.first;
  const auto& [choice, chosen] = control.parameter->chooses;
  const Parameter* live = control.step ? control.step->live_parameter(choice) : nullptr;
  if (live == nullptr) return {order};
  const Control other = Control::of(control.step, *live);
  return {order, {other, other.read(chosen, environment().rate)}};
}

void Desk::give(const Order& order, double fade_seconds) {
  for (const Order& each : with_choice(order)) start(each, fade_seconds);
}

void Desk::start(const Order& order, double fade_seconds) {
  const auto& [control, value] = order;
  const Plan& heard = processor_.player().swapper().playing();
  // What nobody hears yet starts where it is to be, and comes in with its graph.
  const bool fades = control.fades() && (!control.step || heard.find(control.step->name()));
  const double from = read(control).value;
  const double to = value.value_or(own_value(control));
  const std::int64_t ticks = std::llround(fade_seconds * environment().rate / environment().tick);
  Lane lane{{from, to, now_, fades ? ticks : 0, curve_between(from, to, control)}};
  if (!control.step) lane = {lane.ramp, {}, control.object, control.field, !value};
  moves_.insert_or_assign(control.name, Move{control, std::move(lane)});
}

void Desk::retire() {
  std::erase_if(moves_, [this](const auto& entry) {
    const Lane& lane = entry.second.lane;
    if (lane.ramp.end() >= now_) return false;
    // The audio thread has done the same, unless the schedule reached it just too late.
    lane.move_parameters(now_);
    lane.move_object(now_, objects_);
    return true;
  });
}

void Desk::publish() {
  for (auto& [control, lane] : moves_ | std::views::values) {
    lane.parameters.clear();
    for (const Control& each : namesakes(control))
      lane.parameters.emplace_back(each.step, each.parameter);
  }
  retire();
  Schedule schedule{objects_};
  for (const Move& move : moves_ | std::views::values) schedule.lanes.push_back(move.lane);
  processor_.player().steer(schedule);
}

void Desk::note(const Change& change) const {
  const std::lock_guard lock(mutex_);
  tell(change);
}

void Desk::tell(const Order& order, double fade_seconds) const {
  const auto& [control, value] = order;
  tell({seconds_at(latency_of(control)),
        {control.name, control.write(value)},
        control.fades() ? fade_seconds : 0});
}

void Desk::tell(const Change& change) const {
  for (Log* log : logs_) log->write(change);
}

std::vector<Control> Desk::namesakes(const Control& control) const {
  if (!control.step) return {};
  if (parted_.contains(control.name)) return Control::find(control.name, plans_);
  std::vector<Control> all;
  for (const auto& plan : plans_) {
    for (const Control& each : Control::find(control.name, {plan})) {
      const Parameter& other = *each.parameter;
      if (other.form == control.parameter->form && other.measure == control.parameter->measure &&
          other.choices == control.parameter->choices)
        all.push_back(each);
    }
  }
  return all;
}

std::optional<double> Desk::target_of(const Control& control) const {
  if (const auto move = moves_.find(control.name); move != moves_.end()) {
    const Lane& lane = move->second.lane;
    return lane.releases ? std::nullopt : std::optional(lane.ramp.to);
  }
  return control.step ? control.step->live_value(*control.parameter)
                      : field_of(objects_.controls[control.object], control.field);
}

bool Desk::rests_at(const Order& order) const {
  const auto is_there = [&](const Control& each) { return target_of(each) == order.second; };
  return !moves_.contains(order.first.name) && is_there(order.first) &&
         std::ranges::all_of(namesakes(order.first), is_there);
}

double Desk::own_value(const Control& control) const {
  if (control.step) return control.step->arguments().number(control.parameter->name);
  Place place;
  for (const auto& step : plans_.back()->steps) {
    if (const Scenery::Object* object = object_in(*step, control.object)) place = object->place();
  }
  const Vec3 seen = place.seen_from(objects_.origin);
  return *field_of({azimuth_degrees(seen), elevation_degrees(seen), norm(seen)}, control.field);
}

Desk::Reading Desk::read(const Control& control) const {
  const double own = own_value(control);
  if (const auto move = moves_.find(control.name); move != moves_.end())
    return {control, move->second.lane.ramp.at(now_), own};
  const std::vector<Control> all = namesakes(control);
  return {control, target_of(all.empty() ? control : all[0]).value_or(own), own};
}

std::vector<Control> Desk::controls() const {
  std::vector<Control> all;
  std::set<int> objects;
  for (const auto& step : plans_.back()->steps) {
    for (const Parameter* parameter : step->live_parameters())
      all.push_back(Control::of(step, *parameter));
    for (const Scenery::Object& object : step->scenery().objects) {
      if (object.steerable && object.number <= Objects::kCount) objects.insert(object.number - 1);
    }
  }
  for (const int object : objects)
    std::ranges::copy(Control::all_of(object), std::back_inserter(all));
  return all;
}

std::vector<Control> Desk::controls_in_use() const {
  std::vector<Control> all = controls();
  for (int object = 0; object < Objects::kCount; ++object) {
    for (const Control& control : Control::all_of(object)) {
      if (target_of(control) != field_of({}, control.field) &&
          std::ranges::count(all, control.name, &Control::name) == 0)
        all.push_back(control);
    }
  }
  return all;
}

std::vector<Desk::Reading> Desk::readings() const {
  const auto lock = begin();
  std::vector<Reading> all;
  for (const Control& control : controls()) all.push_back(read(control));
  return all;
}

std::optional<Desk::Reading> Desk::reading(const std::string& control) const {
  const auto lock = begin();
  const std::vector<Control> found = Control::find(control, plans_);
  return found.empty() ? std::nullopt : std::optional(read(found[0]));
}

Objects Desk::objects() const {
  const auto lock = begin();
  Objects now = objects_;
  for (const Move& move : moves_ | std::views::values) move.lane.move_object(now_, now);
  return now;
}

Settings Desk::snapshot() const {
  const auto lock = begin();
  Settings settings;
  for (const Control& control : controls_in_use()) {
    std::optional<double> value = target_of(control);
    if (value && control.is_circular()) value = std::remainder(*value, 360);
    settings.push_back({control.name, control.write(value)});
  }
  return settings;
}

int Desk::latency_of(const Control& control) const {
  if (control.step) return control.step->inputs()[0]->latency();
  for (const auto& step : plans_.back()->steps) {
    if (object_in(*step, control.object) != nullptr) return step->inputs()[0]->latency();
  }
  return 0;
}

std::optional<int> Desk::latency_of(const std::string& control) const {
  const auto lock = begin();
  const std::vector<Control> found = Control::find(control, {plans_.back()});
  return found.empty() ? std::nullopt : std::optional(latency_of(found[0]));
}

double Desk::seconds_at(int latency) const {
  return static_cast<double>(now_ * environment().tick - latency) / environment().rate;
}

void Desk::add(Log& log, double start_seconds) {
  const auto lock = begin();
  logs_.push_back(&log);
  retire();
  if (const auto [x, y, z] = objects_.origin;
      objects_.origin != plans_.back()->scenery().seat.value_or(Vec3{}))
    log.write({start_seconds, {std::string(kOriginRow), fmt::format("{} {} {}", x, y, z)}});
  std::set<std::string> choices;
  for (const Control& control : controls_in_use()) {
    const auto move = moves_.find(control.name);
    const auto target = target_of(control);
    const auto untouched = control.step ? own_value(control) : field_of({}, control.field);
    if (move == moves_.end() && target == untouched && !choices.contains(control.name)) continue;
    const std::int64_t left = move == moves_.end() ? 0 : move->second.lane.ramp.end() - now_;
    const double seconds = std::min(seconds_at(latency_of(control)), start_seconds);
    if (left > 0) log.write({seconds, {control.name, control.write(read(control).value)}});
    log.write({seconds,
               {control.name, control.write(target)},
               static_cast<double>(left * environment().tick) / environment().rate});
    if (control.step) choices.insert(control.step->name() + "." + control.parameter->chooses.first);
  }
  if (processor_.player().muted()) log.write({0, {std::string(kMuteRow), "true"}});
}

void Desk::remove(Log& log) {
  const std::lock_guard lock(mutex_);
  std::erase(logs_, &log);
}

}  // namespace earfield
