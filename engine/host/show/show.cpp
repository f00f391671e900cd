#include "engine/host/show/show.h"

#include <fmt/chrono.h>

#include "engine/text/encoding.h"

namespace earfield {
namespace {

constexpr std::size_t kLongestCueName = 80;

/// The names are the program's choice, never a controller's.
ShowFiles take_files(const Names& listeners, bool whole) {
  const std::string time = fmt::format("earfield-{:%Y%m%d-%H%M%S}", fmt::localtime(std::time({})));
  std::string stem = time;
  for (int n = 2; disk().holds(stem + ".wav"); ++n) stem = fmt::format("{}-{}", time, n);
  if (!whole) return {stem + ".wav"};
  ShowFiles files{stem + ".wav", stem + "-input.wav", stem + "-automation.csv"};
  for (const std::string& listener : listeners)
    files.poses.push_back(
        fmt::format("{}-pose{}{}.csv", stem, listener.empty() ? "" : "-", listener));
  return files;
}

}  // namespace

const Names& Show::switches() {
  static const Names words{"mute", "record", "play", "loop", "next", "previous", "store"};
  return words;
}

Show::Show(Rig& rig, const ShowOptions& options, Warn warn)
    : rig_(rig),
      warn_(std::move(warn)),
      whole_takes_(options.whole_takes),
      book_(options.cues, warn_),
      offers_(rig, options.offers),
      midi_(rig.desk(),
            {std::bind_front(&Show::press, this),
             [this](int cue) { post([this, cue] { recall(std::to_string(cue)); }); },
             [this](const MidiBinding& binding) { post([this, binding] { bind(binding); }); }}) {
  midi_.bind(book_.list().midi);
  check_cues();
  rig_.remote().pass_commands_to(std::bind_front(&Show::take_osc, this));
}

Show::~Show() { rig_.remote().pass_commands_to({}); }

PlayedFile& Show::transport() {
  if (rig_.played_file() == nullptr)
    fail("there is no transport, since no file is given to --play");
  return *rig_.played_file();
}

bool Show::press(const std::string& word, std::optional<bool> on) {
  if (word == "mute") {
    rig_.desk().mute(on.value_or(!rig_.graph().player().muted()));
  } else if (word == "record") {
    post([this, on] { record(on.value_or(rig_.takes().name().empty())); });
  } else if (word == "play") {
    transport().play(on.value_or(!transport().playing()));
  } else if (word == "loop") {
    transport().loop(on.value_or(!transport().looping()));
  } else if (word == "next" || word == "previous") {
    // A controller's button sends 1 when it is pressed and 0 when it is let go.
    if (on.value_or(true)) post([this, word] { step(word == "next"); });
  } else if (word == "store") {
    if (on.value_or(true)) post([this] { store({}); });
  } else {
    return false;
  }
  return true;
}

Reception Show::take_osc(const std::string& word, const OscMessage& message) {
  const std::vector<double>& numbers = message.numbers;
  const std::size_t count = numbers.size() + message.texts.size();
  const bool by_name = !message.texts.empty();
  if (word == "cue") {
    if (count < 1 || count > 2 || message.texts.size() > 1) return Reception::malformed;
    const std::string key = by_name ? message.texts[0] : fmt::format("{}", numbers[0]);
    std::optional<double> fade;
    if (count == 2) fade = read_fade(Value::scalar(fmt::format("{:.7g}", numbers.back())));
    if (key != "0") post([this, key, fade] { recall(key, fade); });
  } else if (word == "store") {
    if (numbers.size() > 1 || message.texts.size() > 1) return Reception::malformed;
    if (numbers == std::vector{0.0}) return Reception::taken;
    Storing storing;
    if (!numbers.empty()) storing.number = static_cast<int>(std::clamp(numbers[0], -1.0, 1e6));
    if (by_name) storing.name = message.texts[0];
    post([this, storing] { store(storing); });
  } else if (word == "seek") {
    if (count != 1 || by_name) return Reception::malformed;
    transport().seek(numbers[0]);
  } else if (word == "state") {
    state_requested_ = true;
  } else if (std::ranges::count(switches(), word) == 0) {
    return Reception::unknown;
  } else {
    // Some surfaces send an address alone to ask for its value, which must not flip it.
    const bool is_step = word == "next" || word == "previous";
    if (count > 1 || by_name || (count == 0 && !is_step)) return Reception::malformed;
    press(word, count == 0 ? std::nullopt : std::optional(numbers[0] != 0));
  }
  return Reception::taken;
}

void Show::post(ControlLoop::Job job) {
  loop_.post([this, job = std::move(job)] {
    try {
      job();
    } catch (const std::exception& error) {
      notify(error.what());
    }
  });
}

void Show::notify(const std::string& text) {
  const std::lock_guard lock(notice_mutex_);
  // A controller can repeat itself at any rate.
  if (text != notice_.text) warn_(printable(text));
  notice_ = {text, notice_.count + 1};
}

Show::Notice Show::notice() const {
  const std::lock_guard lock(notice_mutex_);
  return notice_;
}

void Show::record(bool on) {
  if (!on) return rig_.stop_take();
  if (rig_.takes().name().empty())
    rig_.start_take(take_files(rig_.graph().processor().listeners(), whole_takes_));
}

int Show::store(const Storing& storing) {
  const std::string name(trimmed(storing.name.value_or("")));
  if (name.size() > kLongestCueName || printable(name) != name)
    fail("a cue's name is one line, of {} letters at most", kLongestCueName);
  Cue cue;
  change_cues([&](CueList& list) {
    const int number = storing.number.value_or(list.cues.empty() ? 1 : list.cues.back().number + 1);
    if (number < 1 || number > kHighestCue) fail("cues have numbers from 1 to {}", kHighestCue);
    const bool is_new = storing.values && std::ranges::count(list.cues, number, &Cue::number) == 0;
    cue = is_new ? Cue{number} : list.find(std::to_string(number));
    if (storing.name) cue.name = name;
    cue.fade_seconds = storing.fade_seconds.value_or(cue.fade_seconds);
    if (storing.values) {
      cue.values = rig_.desk().snapshot();
      const bool with_graph = storing.graph.value_or(is_new || cue.graph);
      cue.graph = with_graph ? std::optional(rig_.graph().playing()) : std::nullopt;
    }
    list.put(cue);
  });
  if (storing.values) cue_ = cue.number;
  return cue.number;
}

void Show::erase(int number) {
  change_cues([&](CueList& list) {
    const Cue& cue = list.find(std::to_string(number));
    list.cues.erase(list.cues.begin() + (&cue - list.cues.data()));
  });
}

void Show::bind(const MidiBinding& binding) {
  change_cues([&](CueList& list) {
    std::erase_if(list.midi, [&](const MidiBinding& other) {
      return other.knob == binding.knob || other.control == binding.control;
    });
    list.midi.push_back(binding);
  });
}

void Show::forget(const std::string& control) {
  change_cues([&](CueList& list) {
    std::erase_if(list.midi, [&](const MidiBinding& each) { return each.control == control; });
  });
}

void Show::change_cues(const std::function<void(CueList&)>& edit) {
  book_.change(edit);
  midi_.bind(book_.list().midi);
}

void Show::follow() {
  rig_.log_clock();
  if (!book_.follow()) return;
  midi_.bind(book_.list().midi);
  check_cues();
}

void Show::check_cues() {
  LiveGraph& graph = rig_.graph();
  const PlanSwapper::Plans plans = graph.processor().plans();
  const auto check = [&](const std::string& what, const std::function<void()>& trial) {
    try {
      trial();
    } catch (const UserError& error) {
      notify(fmt::format("{}: {}: {}", book_.path().string(), what, error.what()));
    }
  };
  for (const Cue& cue : book_.list().cues) {
    check(cue.label(), [&] {
      // Building every graph would take too long, so another's values wait for their recall.
      if (cue.graph && !graph.plays(*cue.graph)) {
        Graph::open(*cue.graph, graph.catalogue());
        return;
      }
      for (const Setting& setting : cue.values)
        Control::require(setting.control, plans)[0].read(setting.value, rig_.rate());
    });
  }
  for (const MidiBinding& binding : book_.list().midi) {
    if (std::ranges::count(switches(), binding.control) == 0)
      check(binding.knob.label(), [&] { Control::require(binding.control, plans); });
  }
}

void Show::recall(const std::string& cue, std::optional<double> fade_seconds) {
  // A copy, since the list may change while its graph is built.
  Cue wanted = book_.list().find(cue);
  wanted.fade_seconds = fade_seconds.value_or(wanted.fade_seconds);
  Names omissions;
  try {
    omissions = rig_.graph().recall(wanted, aside());
  } catch (const UserError& error) {
    fail("{} is not recalled: {}", wanted.label(), error.what());
  }
  cue_ = wanted.number;
  if (!omissions.empty())
    notify(fmt::format("{} is recalled less {}: {}", wanted.label(),
                       counted(std::ssize(omissions), "value"), omissions[0]));
}

void Show::step(bool forwards) {
  const std::vector<Cue>& cues = book_.list().cues;
  const auto after = std::ranges::upper_bound(cues, forwards ? cue_ : cue_ - 1, {}, &Cue::number);
  if (after == (forwards ? cues.end() : cues.begin()))
    fail("there is no {} cue", forwards ? "next" : "previous");
  // A cue that fails must not hold up those after it.
  cue_ = (forwards ? after : after - 1)->number;
  recall(std::to_string(cue_));
}

}  // namespace earfield
