#pragma once

#include <any>
#include <atomic>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "engine/dsp/fade.h"
#include "engine/graph/arguments.h"
#include "engine/graph/stream.h"
#include "engine/graph/threads.h"

namespace earfield {

constexpr int kShortestTick = 16;

/// What all the nodes of a plan share.
struct Environment {
  double rate = 0;
  /// Samples in a tick.
  int tick = 0;
  double speed_of_sound = kSpeedOfSound;
  /// Workers::lanes() of the workers that will run the nodes.
  int lanes = 1;
  /// How far a scheduler may let one node run ahead of another.
  int ticks_in_flight = 1;
  /// Whether a device is waiting for the sound. Slow work then goes to another thread, and every
  /// edge is cleared of values that are not finite.
  bool realtime = false;
  /// Whether each step keeps a StepMeter.
  bool metered = false;

  double frames_per_second(const Stream& stream) const {
    return rate / (stream.domain == Domain::time ? tick : stream.framing.hop);
  }
  /// The most ticks from one frame up to the next.
  int ticks_in_frame(const Stream& stream) const {
    return stream.domain == Domain::time ? 1 : stream.framing.hop / tick + 1;
  }
  /// The length of each row in a frame.
  int width(const Stream& stream) const {
    if (stream.domain == Domain::bands) return stream.bands->width();
    return stream.domain == Domain::time ? tick : padded(stream.framing.bins());
  }

  /// Positions along a change that takes one frame: a slope for samples, and all ones for bins,
  /// where overlapping the frames does the fading.
  Floats fade_within_frame(const Stream& stream) const {
    return stream.domain == Domain::time ? linear_fade(tick) : Floats(width(stream), 1);
  }

  /// By how many samples the reader of a TickLog may lag its publisher. Where the sound is delayed
  /// by more, the engine copies the log into a longer one.
  int log_reach() const { return static_cast<int>(2 * rate); }
  /// The length of a log that can be read `lag` samples late.
  int ticks_logged(int lag) const { return 2 * (ticks_in_flight + lag / tick + 1); }

  bool operator==(const Environment&) const = default;
};

/// A live parameter, which another thread may change at any time. Read it once in a tick.
class Live {
 public:
  Live() = default;
  explicit Live(const std::atomic<double>& value) : value_(&value) {}
  double get() const noexcept { return value_->load(std::memory_order_relaxed); }

 private:
  const std::atomic<double>* value_ = nullptr;
};

/// The graph's input has a number of channels that a node cannot use.
class WrongChannelCount : public UserError {
 public:
  WrongChannelCount(const std::string& message, int channels)
      : UserError(message), wanted(channels) {}
  int wanted;
};

/// A node's frames come faster than ticks do. Unless the user chose the tick, it is halved.
class TickTooLong : public UserError {
 public:
  using UserError::UserError;
};

/// Is told what is under way, and how much of it is done, from 0 to 1. May throw to end it.
using Progress = std::function<void(std::string_view task, double done)>;

/// Takes one frame of a stream, and says whether it wants more.
using FrameSink = std::function<bool(ConstRows)>;

/// What a plan may know of its input beforehand.
struct Recording {
  /// Empty unless the sound comes from a file.
  std::filesystem::path file;
  /// Unset unless the whole sound can be read ahead. Each call starts from the beginning. What it
  /// returns fills a row for each channel, with zeros past the end, and counts the real frames.
  std::function<std::function<int(Rows)>()> open;
  Progress progress = [](std::string_view /*task*/, double /*done*/) {};
  /// Each channel's `label`, if the file says what they are.
  Names labels;
  /// How many channels the sound card has, if the graph is to choose among them.
  int device_channels = 0;
  /// Set if the plan is only to be checked or drawn, and never run.
  bool dry_run = false;
  /// Each listener's head, for the learning pass of a node that `follows_head`. At rest if empty.
  std::vector<PoseLog> poses;
};

/// What a node knows of the listener's surroundings, for trackers and for display.
struct Scenery {
  /// A source that remote controls know by its number.
  struct Object {
    int number;
    /// Where the graph now has it, from any thread.
    std::function<Place()> place;
    std::function<Presence()> presence = [] { return Presence::real; };
    /// False if it only tells where something is.
    bool steerable = true;
  };

  /// Where the head is when the pose has no position.
  std::optional<Vec3> seat;
  /// The size of a room.
  std::optional<Vec3> room;
  std::vector<Vec3> loudspeakers;
  std::vector<Object> objects;
  /// Those that are tracked, numbered from 1.
  std::vector<Object> talkers;
  /// Set by a node that only picks channels: the one of its input, from 0, for each that it gives.
  std::vector<int> picked;
};

/// A fault that a node has met in its sound.
struct Alarm {
  /// A few words in capitals, for a status line: "DEAD MIC 4".
  std::string label;
  /// What is wrong, and what was done about it.
  std::string message;
  /// False once it has passed.
  bool lasts = true;
};

/// What Node::prepare works with: it reads its arguments and inputs here, and describes its
/// outputs.
struct Setup : Environment {
  std::string name;
  const Arguments& args;
  /// A stream for each connection, in the order of the ports.
  std::vector<Stream> in;
  /// What feeds the first input, as a message would call it: a file's name, or "'spectra'".
  std::string feed;
  /// Samples by which the inputs, which are aligned with each other, lag the graph's input.
  int input_latency;
  Warn warn;
  /// A slot for each argument.
  std::span<const std::atomic<double>> live_values;

  const Recording& recording;
  /// A learning pass: gives every frame that the first input will carry. Only if `recording.open`,
  /// and best within `learn`.
  std::function<void(const FrameSink&)> preview;
  /// Where `learn` keeps its result.
  std::any* lesson;
  /// Null if the host lends none.
  Threads* threads;

  /// A stream for each output port; they start as copies of the first input.
  std::vector<Stream> out;
  /// A Node's Timing: its latency and its warm-up. A TimedNode returns them instead.
  int latency = 0;
  int memory = 0;
  /// Set by a node that follows the head: how far the sound that it acts on lags its input.
  std::optional<int> head_lag;
  Scenery scenery;
  /// Gives the faults so far. Another thread calls it while the node runs, so it reads atomics.
  std::function<std::vector<Alarm>()> alarms;
  /// Set by a node that spreads its work: it is then run in the ticks between frames too.
  bool every_tick = false;

  Live live(std::string_view parameter) const;

  /// Gives what `study` returns. A later node's learning pass runs through a fresh copy of this
  /// one, which then gets the same result at no cost. At most once in a `prepare`.
  template <class Study>
  auto learn(const Study& study) const {
    if (!lesson->has_value()) *lesson = study();
    return std::any_cast<decltype(study())>(*lesson);
  }
  /// For long work within `prepare`.
  std::unique_ptr<Workers> learning_workers() const;
  /// Where work goes that is too slow for a tick; null if it is to be done at once.
  Threads* background() const { return realtime ? threads : nullptr; }

  /// A Track, or another TickLog, on which this node publishes.
  template <class Log, class T>
  std::shared_ptr<Log> make_log(T start) const {
    return std::make_shared<Log>(start, input_latency, tick, ticks_logged(log_reach()));
  }
  /// A track for a source that this node moves.
  std::shared_ptr<Track> make_track(Place start) const { return make_log<Track>(start); }

  /// The array that the first input comes from; refuses any other input.
  MicArray microphones() const;
  /// Refuses a first input that is not all sources or beams.
  void require_places() const;
  /// Refuses inputs whose frames differ in domain or size, or whose directions in their axes.
  void require_same_frames() const;
  /// Refuses a first input that does not have `count` channels, "but `reason`".
  void require_channels(int count, std::string_view parameter, const std::string& reason) const;
  /// Refuses frames that come faster than ticks.
  void require_hop(int hop, std::string_view parameter) const;
  /// The channels that a parameter lists, from 0; refuses any beyond those `available`.
  std::vector<int> pick(std::string_view parameter, int available) const;
};

}  // namespace earfield
