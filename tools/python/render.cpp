#include "engine/host/host_threads.h"
#include "engine/host/path_recorder.h"
#include "engine/host/render_checks.h"
#include "engine/io/motion_file.h"
#include "tools/python/arrays.h"
#include "tools/python/bindings.h"

namespace earfield::python {
namespace {

constexpr const char* kSoundName = "the sound";

/// A pose log's file, or its rows of time, yaw, pitch, roll and perhaps x, y, z.
using GivenPoses = std::variant<std::string, std::vector<std::vector<double>>>;
/// By their listeners' names. An empty name is for the only listener.
using Heads = std::map<std::string, GivenPoses>;

PoseLog log_of(const std::vector<std::vector<double>>& rows) {
  PoseLog log;
  for (const std::vector<double>& row : rows) {
    Pose pose{Rotation::from({row.at(1), row.at(2), row.at(3)})};
    if (row.size() > 4) pose.position = {row.at(4), row.at(5), row.at(6)};
    log.add(row[0], pose);
  }
  return log;
}

bool same_poses(const PoseLog& a, const PoseLog& b) {
  return std::ranges::equal(a.keys(), b.keys(), {}, &PoseLog::Key::value, &PoseLog::Key::value);
}

Vec3 seat_in(const Plan& plan, int listener) {
  return plan.scenery(listener).seat.value_or(Vec3{});
}

/// One output or tap.
struct Capture {
  std::string name;
  Stream stream;
  Block values;
  std::optional<PathRecorder> recorder;
};

/// A graph's run on one sound, as `earfield render` does it.
class Rendering {
 public:
  Rendering(Workspace& workspace, const py::buffer& sound, double rate)
      : workspace_(workspace), sound_(sound), rate_(rate) {}

  /// Without the GIL.
  void run(const YamlSource& source, const Heads& poses, const Names& taps, int threads) {
    if (sound_.frames() == 0 || sound_.channels() == 0) fail("{} is empty", kSoundName);
    const Graph graph = Graph::open(source, workspace_.engine.catalogue());
    const auto load = [&](const std::vector<PoseLog>& logs) {
      return Processor(graph,
                       {.rate = rate_,
                        .channels = sound_.channels(),
                        .input_name = kSoundName,
                        .recording = {.open = [this] { return reading("Listening"); },
                                      .progress = progress_,
                                      .poses = logs},
                        .taps = taps,
                        .lanes = threads > 0 ? threads : default_render_threads()},
                       {});
    };
    // A tracker's log may count from the seat, and that is known only once the graph is loaded.
    const std::vector<PoseLog> logs = logs_for_functions(graph, poses, nullptr);
    Processor processor = load(logs);
    if (const auto seated = logs_for_functions(graph, poses, &processor.plan());
        !std::ranges::equal(logs, seated, same_poses))
      processor = load(seated);
    std::ranges::for_each(processor.warnings(), workspace_.warn);
    steer(processor, poses);
    render(processor, reading("Rendering"), capture(processor.plan(), taps));
    check_rendered_input(processor, kSoundName, seconds(), workspace_.warn);
    for (const Alarm& alarm : processor.alarms()) workspace_.warn(alarm.message);
  }

  /// For each output and then each tap: its name, values, description and paths.
  py::list results() {
    py::list all;
    for (Capture& capture : captures_) {
      std::vector<std::vector<std::array<double, 3>>> paths;
      for (const Path& path : capture.recorder ? capture.recorder->paths() : std::vector<Path>()) {
        auto& rows = paths.emplace_back();
        for (const auto& [time, angles] : path.points.keys())
          rows.push_back({time, angles.x, angles.y});
      }
      all.append(py::make_tuple(capture.name, std::move(capture.values),
                                description_of(capture.stream, rate_), paths));
    }
    return all;
  }

 private:
  double seconds() const { return static_cast<double>(sound_.frames()) / rate_; }

  SoundSource reading(std::string_view task) const {
    return reporting(sound_.source(), sound_.frames(), progress_, task);
  }

  PoseLog read_log(const GivenPoses& given, Vec3 seat, const Warn& warn) const {
    if (given.index() == 1) return log_of(std::get<1>(given));
    const Stock& stock = *workspace_.engine.catalogue().stock;
    return read_poses({stock.resources(), stock.find(std::get<0>(given), nullptr)}, warn,
                      {.timing = {.sound_seconds = seconds()}, .seat = seat});
  }

  /// For the learning passes of functions, which may follow a node that follows the head.
  std::vector<PoseLog> logs_for_functions(const Graph& graph, const Heads& poses,
                                          const Plan* plan) const {
    std::vector<PoseLog> logs(workspace_.functions.empty() ? 0 : graph.listeners.size());
    for (int listener = 0; listener < std::ssize(logs); ++listener) {
      const auto given =
          poses.find(logs.size() == 1 && poses.contains("") ? "" : graph.listeners[listener]);
      if (given != poses.end())
        logs[listener] = read_log(
            given->second, plan != nullptr ? seat_in(*plan, listener) : Vec3{}, ignore_warning);
    }
    return logs;
  }

  void steer(Processor& processor, const Heads& poses) const {
    const Names& names = processor.listeners();
    for (const auto& [name, given] : poses) {
      if (name.empty() && names.size() > 1)
        fail("the graph's listeners are {}; say whose head it is, as in pose={{'{}': ...}}",
             listed(names), names[0]);
      const int listener = name.empty() ? 0 : processor.listener(name);
      const Plan& plan = processor.plan();
      PoseLog log = read_log(given, seat_in(plan, listener), workspace_.warn);
      check_pose_times("the pose log", log, seconds(), "count seconds from the start of the sound",
                       workspace_.warn);
      processor.follow(std::move(log), listener);
      if (!plan.head_latencies[listener])
        workspace_.warn("no node of the graph follows the head, so the pose has no effect");
    }
  }

  std::vector<SoundSink> capture(const Plan& plan, const Names& taps) {
    Names names = plan.output_names;
    names.insert(names.end(), taps.begin(), taps.end());
    std::vector<SoundSink> sinks;
    for (std::size_t i = 0; i < names.size(); ++i) {
      const Stream& stream = plan.outputs[i]->stream();
      Capture& capture = captures_.emplace_back(names[i], stream, Block::for_frames_of(stream));
      if (stream.domain == Domain::time)
        capture.values.values.reserve(sound_.frames() * stream.size());
      sinks.emplace_back(std::bind_front(&Block::append, &capture.values));
      if (stream.has_places() && std::ranges::any_of(stream.channels, [](const Channel& channel) {
            return channel.track != nullptr;
          }))
        capture.recorder.emplace(plan, i).watch(sinks);
    }
    return sinks;
  }

  Workspace& workspace_;
  SoundArray sound_;
  double rate_;
  Progress progress_ = std::bind_front(&Caller::report, &workspace_.caller);
  std::deque<Capture> captures_;
};

}  // namespace

void bind_render(py::module_& module) {
  module.def("render",
             [](Workspace& workspace, const YamlSource& graph, const py::buffer& sound, double rate,
                const Heads& poses, const Names& taps, int threads, const py::object& progress) {
               Rendering rendering(workspace, sound, rate);
               workspace.caller.run([&] { rendering.run(graph, poses, taps, threads); }, progress);
               return rendering.results();
             });
}

}  // namespace earfield::python
