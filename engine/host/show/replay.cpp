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

double clock_in(const Change& change) {
  return convert({.name = "clock", .measure = Measure::duration},
                 Value::scalar(change.setting.value), "the input", {nullptr, 0})
      .numbers[0];
}

Vec3 origin_in(const Change& change) {
  std::string_view rest = change.setting.value;
  std::array<double, 3> metres{};
  for (double& coordinate : metres) {
    const auto number = take_number(rest = trimmed(rest));
    if (!number) fail("an origin is three numbers of metres, with spaces between them");
    coordinate = *number;
  }
  return {metres[0], metres[1], metres[2]};
}

bool has_object(const PlanSwapper::Plans& plans, int index) {
  return std::ranges::any_of(plans, [&](const auto& plan) {
    return std::ranges::count(plan->scenery().objects, index + 1, &Scenery::Object::number) > 0;
  });
}

/// Throws UserError. Returns the object, from 0, if the row is for one.
std::optional<int> check_row(const Change& change, const PlanSwapper::Plans& plans) {
  const auto& [name, value] = change.setting;
  std::optional<int> object;
  if (name == kMuteRow) {
    mutes(change);
  } else if (name == kClockRow) {
    clock_in(change);
  } else if (name == kOriginRow) {
    origin_in(change);
  } else if (name != kGraphRow && name != kEditRow && name != kCueRow && name != kSetRow) {
    for (const Control& control : Control::require(name, plans)) {
      control.read(value, plans[0]->environment.rate);
      if (!control.step) object = control.object;
    }
  }
  return object;
}

bool sets_key_of(const Names& settings, const std::string& setting) {
  return std::ranges::count(parse_overrides(settings), Override::parse(setting).key,
                            &Override::key) > 0;
}

}  // namespace

Automation::Automation(const std::filesystem::path& file, const std::filesystem::path& cues,
                       const Warn& warn)
    : changes_(read_automation(file, warn)) {
  std::optional<CueList> list;
  for (Change& change : changes_) {
    if (change.setting.control != kCueRow) continue;
    at_row(change, [&] {
      if (!list && !disk().holds(cues))
        fail("there is no file {}; give the cue file with --cues", cues.string());
      if (!list) list = CueList::read(cues);
      const Cue& cue = list->find(change.setting.value);
      change.graph = cue.graph;
      change.fade_seconds = change.fade_seconds.value_or(cue.fade_seconds);
      change.values = cue.values;
    });
  }
  if (changes_.empty()) warn(file.string() + " has no rows, so nothing changes");
}

YamlSource Automation::begin_with(const YamlSource& given, const Warn& warn) {
  const Change* opening = nullptr;
  for (const Change& change : changes_) {
    if (change.graph && change.seconds <= 0) opening = &change;
  }
  // The user may well give the flags of the show again, and its later graphs did not all have them.
  Names added = given.settings;
  for (const std::string& setting : opening != nullptr ? given.settings : Names()) {
    const Names& own = opening->graph->settings;
    if (!sets_key_of(own, setting)) continue;
    std::erase(added, setting);
    const auto is_same = [&](const std::string& other) {
      return same_graph({.settings = {other}}, {.settings = {setting}});
    };
    if (std::ranges::none_of(own, is_same))
      warn(fmt::format("{}: this graph has its own setting in place of --set {}",
                       opening->where.text(), setting));
  }
  first_ = given;
  for (const Change& change : changes_) {
    const auto& [name, setting] = change.setting;
    if (name == kSetRow && opening == nullptr && !sets_key_of(given.settings, setting))
      first_.settings.insert(first_.settings.end() - std::ssize(given.settings), setting);
  }
  for (Change& change : changes_) {
    if (!change.graph) continue;
    Names& own = change.graph->settings;
    Names more = added;
    std::erase_if(more, [&](const std::string& setting) { return sets_key_of(own, setting); });
    own.insert(own.begin(), more.begin(), more.end());
    if (change.seconds <= 0) first_ = *std::exchange(change.graph, std::nullopt);
  }
  return first_;
}

bool Automation::swaps() const {
  return std::ranges::any_of(changes_, [this](const Change& change) {
    return change.graph && !same_graph(*change.graph, first_);
  });
}

int Automation::check(const Plan& first, const std::function<Plan(const YamlSource&)>& build,
                      const Warn& warn) const {
  PlanSwapper::Plans plans{std::make_shared<Plan>(first)};
  std::vector<const YamlSource*> tried{&first_};
  for (const Change& change : changes_) {
    const auto is_same = [&](const YamlSource* other) { return same_graph(*change.graph, *other); };
    if (!change.graph || std::ranges::any_of(tried, is_same)) continue;
    tried.push_back(&*change.graph);
    plans.insert(plans.begin(),
                 at_row(change, [&] { return std::make_shared<Plan>(build(*change.graph)); }));
  }
  std::set<int> objects;
  for (const Change& change : changes_) {
    const std::optional<int> object = at_row(change, [&] { return check_row(change, plans); });
    if (object && objects.insert(*object).second && !has_object(plans, *object))
      warn(fmt::format("{}: the graph places no object {}", change.where.text(), *object + 1));
  }
  int latency = 0;
  for (const auto& plan : swaps() ? plans : PlanSwapper::Plans()) {
    for (const auto& output : plan->outputs) latency = std::max(latency, output->latency());
  }
  return latency;
}

Replay::Replay(const Automation& automation, Processor& processor, Opener open, Warn warn)
    : changes_(automation.changes_),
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
  for (; next_ < changes_.size() && changes_[next_].seconds < reached; ++next_) {
    if (!make_at_once(changes_[next_])) waiting_.push_back(&changes_[next_]);
  }
  std::erase_if(waiting_, [&](const Change* change) { return try_change(*change, tick); });
  constexpr int kTicksBetweenSettling = 64;
  if (tick % kTicksBetweenSettling != 0) return;
  processor_.settle();
  desk_.settle();
}

bool Replay::make_at_once(const Change& change) {
  const std::string& name = change.setting.control;
  if (name == kGraphRow || name == kEditRow) {
    recall(change);
  } else if (name == kClockRow) {
    processor_.player().set_clock_offset(clock_in(change) - change.seconds);
  } else if (name == kOriginRow) {
    desk_.set_origin(origin_in(change));
  } else {
    return name == kSetRow;
  }
  return true;
}

bool Replay::try_change(const Change& change, std::int64_t tick) {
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
    recall(change);
  } else if (name == kMuteRow) {
    desk_.mute(mutes(change));
  } else if (desk_.reading(name)) {
    at_row(change, [&] { desk_.set({change.setting}, fade); });
  } else {
    warn_(fmt::format("{}: the graph that plays then has no '{}'", change.where.text(), name));
  }
  return true;
}

void Replay::recall(const Change& change) {
  std::optional<Desk::NextGraph> next;
  if (change.graph && !same_graph(*change.graph, playing_)) {
    at_row(change, [&] {
      processor_.settle();
      next = {
          playing_ = *change.graph, open_(*change.graph), {}, change.setting.control == kEditRow};
      next->plan = desk_.build(*next, change.values);
    });
  }
  for (const std::string& omission :
       desk_.recall(std::move(next), change.values, change.fade_seconds.value_or(0))) {
    // A recorded show did without it too.
    if (change.setting.control == kCueRow) change.where.refuse("in this cue, " + omission);
    warn_(fmt::format("{}: a value is passed over: {}", change.where.text(), omission));
  }
}

void Replay::finish() const {
  const Environment& environment = processor_.plan().environment;
  const double length =
      static_cast<double>(processor_.player().next_tick()) * environment.tick / environment.rate;
  for (const Change& change : std::span(changes_).first(next_)) {
    if (change.fade_seconds > 10 * length)
      warn_(
          fmt::format("{}: the fade of {:g} s is far longer than the sound; milliseconds are "
                      "written as in 500ms",
                      change.where.text(), *change.fade_seconds));
  }
  if (next_ == changes_.size()) return;
  warn_(fmt::format("{}: the sound ends before {:g} s, so {} no effect",
                    changes_[next_].where.text(), changes_[next_].seconds,
                    next_ + 1 == changes_.size()
                        ? "this row has"
                        : fmt::format("{} rows have", changes_.size() - next_)));
}

}  // namespace earfield
