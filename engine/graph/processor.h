#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/graph/setup.h"

namespace earfield {

struct Catalogue;
struct Graph;
struct Plan;
struct PlanRequest;
struct PlayerOptions;
class Player;
class Transport;

/// A graph or a scene: a file, a stock name, or text.
struct YamlSource {
  /// Of the file or the stock item. With `text`, it is what messages call that, and relative paths
  /// start from its folder.
  std::string name;
  std::optional<std::string> text;
  /// Each is `PARAM=VALUE` or `NODE.PARAM=VALUE`, as after --set.
  Names settings;
};

/// Runs a graph. Whatever the user of a graph can fix is thrown as a UserError, and changes
/// nothing.
class Processor {
 public:
  struct Options {
    double rate = 48000;
    /// Of the input; 0 for as many as the graph asks for.
    int channels = 0;
    /// Every call of `process` brings a multiple of so many frames. The more that is promised, the
    /// shorter the latency, by up to one tick.
    int block = 1;
    /// Whether a device is waiting for the sound. Slow work then goes to other threads, and every
    /// node has the newest pose. Otherwise the sound repeats exactly, and a pose goes with the
    /// input that follows it.
    bool realtime = false;
    int threads = 1;
  };

  struct Output {
    std::string name;
    /// Where it lies among the rows that `process` writes.
    int first_channel;
    int channels;
  };

  struct LiveParameter {
    /// "node.parameter"
    std::string name;
    /// Its form, range, choices and help.
    const Parameter* declaration;
    /// In its standard unit; a flag is 0 or 1, and a choice its index.
    double value;
  };

  /// What the catalogue points to must outlive it. Engine::load calls this.
  Processor(const Catalogue& catalogue, const YamlSource& source, const Options& options);
  ~Processor();
  Processor(Processor&& other) noexcept;
  Processor& operator=(Processor&& other) noexcept;

  /// The audio thread; if `realtime`, it never allocates, locks or waits. Each has a row for each
  /// of its channels, and the two may be the same memory. False, with silence, if they have other
  /// numbers of rows, different lengths, or a length that is no multiple of `block`.
  bool process(ConstRows in, Rows out) noexcept;

  // Any thread.

  int input_channels() const;
  int output_channels() const;
  const std::vector<Output>& outputs() const;
  /// A graph that names none has one, whose name is empty.
  const Names& listeners() const;
  /// The position of one among those.
  int listener(const std::string& name) const;
  /// The samples by which an output lags the input. A swap may change it.
  int latency(int output = 0) const;

  /// Wait-free; one thread at a time for each listener. A pose that is not finite is passed over.
  void set_pose(const Pose& pose, int listener = 0) noexcept;

  // Any thread but the audio thread.

  std::vector<LiveParameter> parameters() const;
  /// `value` is as a graph would have it: "-6dB", "mvdr", "true". With no listener's name before
  /// it, `name` stands for that of each.
  void set(const std::string& name, const std::string& value);
  /// `value` is as LiveParameter has it.
  void set(const std::string& name, double value);
  /// What is usable but suspect in the graph that was given last.
  Names warnings() const;
  /// The faults that its nodes have met in the sound.
  std::vector<Alarm> alarms() const;

  // One thread at a time, while `process` goes on.

  /// Builds another graph with the same outputs and listeners. It runs unheard until it has warmed
  /// up, and is then crossfaded in. A node that has not changed keeps its state.
  void swap(const YamlSource& source);  // NOLINT(bugprone-exception-escape): it swaps no objects
  /// Whether the graph that was given last is the only one playing. This also frees the others.
  bool settle();

  // While nothing else is under way.

  /// Forgets all sound so far. Poses and parameters stay as they were set.
  void reset();
  /// The head follows a log, in place of `set_pose`. Its times count from the first input.
  void follow(PoseLog log, int listener = 0);

  // For the hosts within Earfield: these types are not installed.

  Processor(Graph graph, PlanRequest request, const PlayerOptions& options);
  const Graph& graph() const;
  const Plan& plan() const;
  Player& player() const;
  /// The plan's, from any thread but the audio thread.
  Scenery scenery() const;
  /// Likewise, all that are heard or may yet be, from the oldest.
  std::vector<std::shared_ptr<const Plan>> plans() const;
  /// Offline, on all its threads: plays all that `transport` supplies.
  void run(Transport& transport);
  /// The two halves of `swap`. Only the first is slow, and only the second changes anything.
  /// `renewed` is as in PlanRequest.
  std::shared_ptr<Plan> build(const Graph& graph, const std::optional<Names>& renewed = {}) const;
  void swap_to(Graph graph, std::shared_ptr<Plan> plan);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace earfield
