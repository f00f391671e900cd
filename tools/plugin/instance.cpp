#include "tools/plugin/instance.h"

#include <nlohmann/json.hpp>
#include <unistd.h>

#include "engine/graph/scheduler.h"
#include "tools/plugin/plugin_panel.h"

namespace earfield {

/// The host's threads, which also know whether a bounce is under way.
class Instance::BounceThreads final : public Threads {
 public:
  explicit BounceThreads(Threads& lender) : lender_(lender) {}

  std::shared_ptr<void> start(std::function<void()> body) override {
    return lender_.start(std::move(body));
  }
  std::unique_ptr<Workers> workers(int lanes, Work work) override {
    return lender_.workers(lanes, work);
  }
  std::unique_ptr<Scheduler> scheduler(int lanes) override { return lender_.scheduler(lanes); }
  /// A host that processes on its main thread is rendering a file, whether or not it says so.
  bool offline() const noexcept override { return bouncing || gettid() == getpid(); }

  /// The audio thread's.
  bool bouncing = false;

 private:
  Threads& lender_;
};

Instance::Instance(const Engine& engine, int inputs, double rate, Warn log)
    : inputs_(inputs),
      log_(std::move(log)),
      threads_(std::make_unique<BounceThreads>(*engine.catalogue().threads)),
      catalogue_{engine.catalogue().registry, engine.catalogue().stock, threads_.get()},
      rate_(rate),
      deck_(inputs) {
  try {
    session_ = Session::first(inputs, stock());
  } catch (const UserError& error) {
    fault_ = fmt::format("Earfield is not installed whole: {}", error.what());
  }
}

Instance::~Instance() = default;

void Instance::set_rate(double rate) noexcept {
  const std::lock_guard lock(mutex_);
  if (std::exchange(rate_, rate) != rate && started_) play(loader()());
}

std::string Instance::save() {
  const std::lock_guard lock(mutex_);
  return fault_.empty() ? json_text(session_.json()) : foreign_state_;
}

void Instance::restore(const std::string& state) {
  if (state.empty()) return;
  const std::lock_guard lock(mutex_);
  try {
    session_ = Session::from(nlohmann::json::parse(state, nullptr, false));
    fault_.clear();
  } catch (const UserError& error) {
    fault_ = error.what();
    foreign_state_ = state;
  }
  if (started_) play(loader()());
}

void Instance::edit(Session session) {
  const std::lock_guard lock(mutex_);
  auto edition = std::make_unique<SessionLoad>(session, catalogue_, inputs_, rate_);
  if (edition->graph() == nullptr) throw UserError(edition->error());
  if (session.text != session_.text || session.channels != session_.channels)
    edition->graph()->refill_controls(controls_in_use_.load());
  session_ = std::move(session);
  fault_.clear();
  play(std::move(edition));
}

void Instance::activate() noexcept {
  restart_wanted_ = true;
  if (started_) return;
  const std::lock_guard lock(mutex_);
  play(loader()());
  attendant_ = std::jthread([this](const std::stop_token& stop) { attend(stop); });
  started_ = true;
}

std::function<std::unique_ptr<SessionLoad>()> Instance::loader() const {
  return [this, session = session_, rate = rate_, fault = fault_] {
    return fault.empty() ? std::make_unique<SessionLoad>(session, catalogue_, inputs_, rate)
                         : std::make_unique<SessionLoad>(fault);
  };
}

void Instance::play(std::unique_ptr<SessionLoad> edition) {
  // Stored by name, so that automation keeps its meaning whatever a later release adds.
  if (edition->graph() != nullptr) session_.controls = edition->graph()->control_names();
  files_ = edition->files();
  reload_fault_.clear();
  deck_.offer_edition(std::move(edition));
  open_tracker();
  note_status();
}

void Instance::supply(std::unique_lock<std::mutex>& lock) {
  const bool sounds = deck_.current().graph() != nullptr;
  const bool wants_spare = sounds && !deck_.has_offer() && reload_fault_.empty();
  if (!wants_spare && files_.now() == files_) return;
  const int edition = deck_.edition();
  const auto load = loader();
  lock.unlock();
  std::unique_ptr<SessionLoad> made = load();
  lock.lock();
  if (deck_.edition() != edition) return;
  if (made->graph() == nullptr && sounds) {
    files_ = made->files();
    reload_fault_ = made->error() + "; the graph plays on as it was, and a bounce will be silent";
  } else if (made->files() == files_) {
    deck_.offer_spare(std::move(made));
  } else {
    play(std::move(made));
  }
}

void Instance::open_tracker() {
  if (tracker_ && tracker_choice_ == session_.tracker) return;
  tracker_.reset();
  tracked_.write({});
  tracker_choice_ = session_.tracker;
  tracker_fault_.clear();
  try {
    if (tracker_choice_.port != 0)
      tracker_.emplace(tracker_choice_, [this](const Pose& pose) { tracked_.write(pose); });
  } catch (const std::exception& error) {
    tracker_fault_ = fmt::format("the tracker is off: {}", error.what());
  }
}

void Instance::recentre() {
  const std::lock_guard lock(mutex_);
  if (tracker_) tracker_->recentre();
}

Names Instance::warnings() const {
  Names all;
  if (const HostedGraph* graph = deck_.current().graph()) {
    all = graph->warnings();
    for (const Alarm& alarm : graph->processor().alarms()) {
      if (alarm.lasts) all.push_back(alarm.message);
    }
  }
  for (const std::string& fault : {reload_fault_, tracker_fault_}) {
    if (!fault.empty()) all.push_back(fault);
  }
  return all;
}

void Instance::note_status() {
  const SessionLoad& load = deck_.current();
  if (load.graph() != nullptr) latency_ = load.graph()->processor().latency();
  Names messages = warnings();
  if (load.graph() == nullptr) messages.push_back(load.error() + "; the plug-in is silent");
  for (const std::string& message : messages) {
    if (std::ranges::count(logged_, message) == 0) log_(message);
  }
  using enum PluginStatus;
  status_ = load.graph() == nullptr ? silent : (messages.empty() ? playing : warning);
  logged_ = std::move(messages);
}

void Instance::look(const std::function<void(const View&)>& at) {
  const std::lock_guard lock(mutex_);
  const SessionLoad& load = deck_.current();
  at({session_, load.graph(), load.error(), warnings(),
      tracker_ ? std::optional(tracker_->status()) : std::nullopt, heard_head_.read().angles(),
      rate_});
}

void Instance::attend(const std::stop_token& stop) {
  std::condition_variable_any pause;
  std::unique_lock lock(mutex_);
  while (!pause.wait_for(lock, stop, std::chrono::milliseconds(50),
                         [&] { return stop.stop_requested(); })) {
    deck_.tidy();
    supply(lock);
    note_status();
    if (panel_wanted_.exchange(false)) open_panel();
  }
}

void Instance::open_panel() {
  try {
    if (!panel_) panel_ = serve_panel(*this);
    log_("the panel is at " + panel_->url());
    open_in_browser(panel_->url());
  } catch (const std::exception& error) {
    log_(fmt::format("cannot open the panel: {}", error.what()));
  }
}

void Instance::process(const float* const* inputs, float* const* outputs, int frames,
                       const HostControls& controls) noexcept {
  // A host may run on for any time before its transport starts, which would shift the frames.
  const bool was_offline = std::exchange(threads_->bouncing, controls.offline);
  const bool was_rolling = std::exchange(rolling_, controls.rolling);
  const bool bounce_starts =
      controls.offline && (!was_offline || (controls.rolling && !was_rolling));
  if (restart_wanted_.exchange(false) || bounce_starts) {
    // A bounce can wait for a fresh graph. Live, if there is none yet, the old one plays on.
    if (controls.offline) {
      const std::lock_guard lock(mutex_);
      if (!deck_.has_offer() || !reload_fault_.empty() || files_.now() != files_) play(loader()());
    }
    deck_.restart();
  }
  for (int i = 0; i < kGraphControls; ++i) {
    if (controls.graph[i] != 0) controls_in_use_ |= 1U << i;
  }
  deck_.process(inputs, outputs, frames, head_of(controls), controls);
}

Pose Instance::head_of(const HostControls& controls) noexcept {
  const auto [yaw, pitch, roll, x, y, z] = controls.head;
  // A bounce must not depend on where a head happens to be.
  const Pose tracked = controls.offline ? Pose() : tracked_.read();
  const Rotation turn = Rotation::from({yaw, pitch, roll});
  Pose head{turn * tracked.orientation};
  const Vec3 offset = Vec3{x, y, z} + turn * tracked.position.value_or(Vec3{});
  if (offset != Vec3{}) head.position = offset;
  heard_head_.write(head.orientation);
  return head;
}

}  // namespace earfield
