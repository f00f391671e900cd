#pragma once

#include <map>
#include <mutex>
#include <set>

#include "engine/graph/player.h"
#include "engine/host/show/automation_file.h"

namespace earfield {

/// The controls of a playing graph. Every change goes through here, from the panel, OSC, MIDI, a
/// cue or an automation file. It starts at a known tick, so it can be logged and played again.
///
/// Any thread but the audio thread. Whatever throws a UserError has changed nothing.
class Desk {
 public:
  struct Reading {
    Control control;
    double value;
    /// What the graph gives it.
    double own;
  };

  /// A graph to change to.
  struct NextGraph {
    YamlSource source;
    Graph graph;
    std::shared_ptr<Plan> plan;
    /// An edit changes the live values of the nodes that it leaves in place. Any other graph has
    /// its own copy of each node whose values differ, so that the old one fades out as it was.
    bool is_edit = false;
  };

  /// Is told of each change, under the desk's lock.
  class Log {
   public:
    virtual ~Log() = default;
    virtual void write(const Change& change) = 0;
    /// The changes that follow are that cue's.
    virtual void mark(const std::string& cue) = 0;
  };

  /// The processor must outlive it.
  explicit Desk(Processor& processor) : processor_(processor) {}

  Processor& processor() const { return processor_; }

  /// All in one tick.
  void set(const Settings& settings, double fade_seconds = 0);
  void mute(bool on);
  /// Sets the fields in which they differ.
  void steer(const Objects& before, const Objects& after);
  /// Where the objects' distances are measured from.
  void set_origin(Vec3 origin);

  /// The plan for a graph that is to come in with those values. It is slow, and holds nothing up.
  std::shared_ptr<Plan> build(const NextGraph& next, const Settings& values) const;
  /// Fades to the graph, if there is one, and to the values. Returns why it passed over any of
  /// those. A graph may be given only by the thread that builds them.
  Names recall(std::optional<NextGraph> next, const Settings& values, double fade_seconds,
               const std::string& cue = "");
  /// Lets go of fades that have ended. Now and then.
  void settle();

  /// The newest graph's live parameters, and then the objects that it lets one steer.
  std::vector<Reading> readings() const;
  /// Nothing if there is no such control.
  std::optional<Reading> reading(const std::string& control) const;
  Objects objects() const;
  /// Every value, as it will be when the fades have ended.
  Settings snapshot() const;
  /// By how many samples the sound that a control acts on lags the input, if the newest graph has
  /// that control.
  std::optional<int> latency_of(const std::string& control) const;

  /// It is first told what differs from the graph's own values, as changes made by
  /// `start_seconds`. It must be removed before it is destroyed.
  void add(Log& log, double start_seconds);
  void remove(Log& log);
  /// Tells the logs of a change that was made elsewhere.
  void note(const Change& change) const;

 private:
  using Order = std::pair<Control, std::optional<double>>;
  struct Move {
    Control control;
    Lane lane;
  };

  /// Takes the lock, and notes the tick and the plans that all within it go by.
  [[nodiscard]] std::unique_lock<std::mutex> begin() const;
  std::vector<Order> orders_for(const Setting& setting, const PlanSwapper::Plans& plans) const;
  /// Those that make a choice come first, so that a cue's own choice has the last word.
  std::vector<Order> orders_in_turn(const Settings& values, Names& omissions) const;
  Names steps_changed_by(const Settings& values) const;
  /// It, and any choice that it makes.
  std::vector<Order> with_choice(const Order& order) const;
  /// Counts the graph among the plans, before the audio thread has it.
  void admit(const NextGraph& next, double fade_seconds);
  /// Whether that graph alone has the control's step.
  bool is_unheard(const Control& control) const;
  /// Sets such a control, and leaves its namesakes.
  void preset(const Order& order);
  void give(const Order& order, double fade_seconds);
  void start(const Order& order, double fade_seconds);
  void retire();
  void publish();
  void tell(const Order& order, double fade_seconds) const;
  void tell(const Change& change) const;

  /// The control in each plan that has it, from the oldest.
  std::vector<Control> namesakes(const Control& control) const;
  /// Nothing for an object's field that is left to the graph.
  std::optional<double> target_of(const Control& control) const;
  bool rests_at(const Order& order) const;
  double own_value(const Control& control) const;
  Reading read(const Control& control) const;
  std::vector<Control> controls() const;
  /// Those, and the objects that are not in the graph's scenery but have been set.
  std::vector<Control> controls_in_use() const;
  int latency_of(const Control& control) const;
  double seconds_at(int latency) const;
  const Environment& environment() const { return plans_.back()->environment; }

  Processor& processor_;
  mutable std::mutex mutex_;
  mutable PlanSwapper::Plans plans_;
  mutable std::int64_t now_ = 0;
  /// As they are where no move is under way.
  Objects objects_;
  std::map<std::string, Move> moves_;
  /// Controls whose names mean something else in a graph that is fading out: a gain of 30 dB may
  /// make up for a pad that the old graph lacks.
  std::set<std::string> parted_;
  std::vector<Log*> logs_;
};

}  // namespace earfield
