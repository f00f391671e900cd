#pragma once

#include <condition_variable>
#include <thread>

#include "earfield/engine.h"
#include "engine/dsp/wait_free.h"
#include "tools/plugin/deck.h"
#include "tools/plugin/shared_tracker.h"

namespace earfield {

class WebServer;

/// A plug-in's session, and the thread that keeps its deck supplied.
class Instance final : public PluginCore {
 public:
  /// What its panel shows.
  struct View {
    const Session& session;
    /// Null while it is silent.
    const HostedGraph* graph;
    std::string error;
    Names warnings;
    std::optional<SharedTracker::Status> tracker;
    YawPitchRoll head;
    double rate;
  };

  /// The engine must outlive it. `log` is told each fault, from any thread but the audio thread.
  Instance(const Engine& engine, int inputs, double rate, Warn log);
  ~Instance() override;
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;

  void set_rate(double rate) noexcept override;
  std::string save() override;
  void restore(const std::string& state) override;
  void activate() noexcept override;
  void process(const float* const* inputs, float* const* outputs, int frames,
               const HostControls& controls) noexcept override;
  int latency() const noexcept override { return latency_; }
  PluginStatus status() const noexcept override { return status_; }
  void show_panel() noexcept override { panel_wanted_ = true; }

  // For the panel.

  int inputs() const { return inputs_; }
  const Stock& stock() const { return *catalogue_.stock; }
  void look(const std::function<void(const View&)>& at);
  /// Throws UserError if the graph cannot play, and then changes nothing.
  void edit(Session session);
  void recentre();

 private:
  class BounceThreads;

  // With the mutex held.

  /// What it returns needs no mutex.
  std::function<std::unique_ptr<SessionLoad>()> loader() const;
  void play(std::unique_ptr<SessionLoad> edition);
  /// Makes a spare, or follows a change of the files. It lets go of the mutex meanwhile.
  void supply(std::unique_lock<std::mutex>& lock);
  void open_tracker();
  Names warnings() const;
  void note_status();

  void attend(const std::stop_token& stop);
  void open_panel();
  Pose head_of(const HostControls& controls) noexcept;

  int inputs_;
  Warn log_;
  std::unique_ptr<BounceThreads> threads_;
  Catalogue catalogue_;

  std::mutex mutex_;
  double rate_;
  Session session_;
  /// Why there is no session, and the state that was not understood, which is saved as it came.
  std::string fault_;
  std::string foreign_state_;
  Deck deck_;
  /// Those of the last attempt to load; and why that failed, if an earlier one plays on.
  WatchedFiles files_;
  std::string reload_fault_;
  Names logged_;

  Latest<Pose> tracked_;
  std::optional<SharedTracker> tracker_;
  TrackerChoice tracker_choice_;
  std::string tracker_fault_;
  Latest<Rotation> heard_head_;

  /// The audio thread's.
  bool rolling_ = false;

  std::atomic<bool> started_ = false;
  std::atomic<bool> restart_wanted_ = false;
  std::atomic<bool> panel_wanted_ = false;
  /// A bit for each of the graph's controls that has ever been off its centre.
  std::atomic<unsigned> controls_in_use_ = 0;
  std::atomic<int> latency_ = 0;
  std::atomic<PluginStatus> status_ = PluginStatus::playing;

  std::unique_ptr<WebServer> panel_;
  std::jthread attendant_;
};

}  // namespace earfield
