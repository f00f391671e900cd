#include <csignal>
#include <cstdlib>

#include "engine/graph/channel_labels.h"
#include "tools/cli/browser_flags.h"
#include "tools/cli/console.h"
#include "tools/cli/graph_options.h"
#include "tools/cli/interrupts.h"
#include "tools/cli/output_guard.h"
#include "tools/cli/panel/panel.h"
#include "tools/cli/panel/rig_routes.h"
#include "tools/cli/panel/rig_state.h"
#include "tools/cli/publish/audience.h"
#include "tools/cli/rig_flags.h"
#include "tools/cli/rig_monitor.h"

namespace earfield {
namespace {

constexpr std::chrono::milliseconds kPoll{100};
constexpr std::chrono::seconds kTimeToClose{5};

void announce(Rig& rig) {
  const DeviceKeeper& device = rig.device();
  const StreamRequest& request = device.request();
  const DeviceInfo& input = request.input.device;
  const auto milliseconds = [&](int samples) { return 1000.0 * samples / rig.rate(); };
  const int latency = rig.graph().player().latency();
  print_note(
      fmt::format("Playing on '{}' ({}) at {} Hz, {} frames a period; latency {} samples ({:.1f} "
                  "ms) and the device's {:.1f} ms. Ctrl-C stops.",
                  request.output.device.name, request.api(), rig.rate(), device.period(), latency,
                  milliseconds(latency), milliseconds(device.latency())));
  if (request.input.count() > 0 && request.connect) {
    print_note(fmt::format(
        "Input from '{}', {} {}{}", input.name, request.input.count() == 1 ? "channel" : "channels",
        listed_channels(request.input.channels),
        input.rate == rig.rate() || std::ranges::count(input.rates, rig.rate()) > 0
            ? ""
            : fmt::format(", resampled from {} Hz", input.rate)));
  }
  const Processor& processor = rig.graph().processor();
  for (const Processor::Output& output : processor.outputs()) {
    if (processor.outputs().size() == 1) break;
    const auto channels =
        std::span(request.output.channels).subspan(output.first_channel, output.channels);
    print_note(fmt::format("Output '{}' is on {}", output.name, listed_channels(channels)));
  }
  for (const RemoteControl::Port& port : rig.remote().ports()) {
    const std::string& listener = processor.listeners()[port.listener];
    print_note(fmt::format("Listening for {} on {} port {}{}", port.osc ? "OSC" : "opentrack",
                           port.socket.address(), port.socket.port(),
                           listener.empty() ? "" : ", for " + listener));
  }
}

/// The status line is gone by now, and a service never had one.
void sum_up(const Rig& rig) {
  Names gaps;
  if (rig.xruns() > 0) gaps.push_back(counted(rig.xruns(), "xrun"));
  if (rig.device().losses() > 0)
    gaps.push_back(counted(rig.device().losses(), "time") + " without a device");
  if (!gaps.empty()) print_warning("the sound had gaps: " + listed(gaps));
}

/// Lets go of a lock for as long as it lives.
class Unlocked {
 public:
  explicit Unlocked(std::unique_lock<std::mutex>& lock) : lock_(lock) { lock_.unlock(); }
  ~Unlocked() { lock_.lock(); }
  Unlocked(const Unlocked&) = delete;
  Unlocked& operator=(const Unlocked&) = delete;

 private:
  std::unique_lock<std::mutex>& lock_;
};

/// The panel goes on answering while a new graph is built. Returns whether one has come in.
bool follow_edits(LiveGraph& graph, std::unique_lock<std::mutex>& control) {
  const auto aside = [&](const std::function<void()>& build) {
    const Unlocked unlocked(control);
    build();
  };
  if (!graph.poll(aside)) return false;
  if (!graph.error().empty()) print_error(graph.error());
  print_note(graph.error().empty() ? "Reloaded the graph" : "The old graph plays on");
  return graph.error().empty();
}

/// A frozen sound server can block the closing of a device for ever.
void exit_if_closing_hangs() {
  std::thread([] {
    std::this_thread::sleep_for(kTimeToClose);
    std::_Exit(0);
  }).detach();
}

class LiveVerb final : public Verb {
 public:
  Usage usage() override {
    auto options = graph_.with(flags_.options());
    options.push_back({"--report", &report_, "JSON",
                       "Writes levels, load, xruns, latency and counts at the end"});
    std::ranges::copy(browsers_.options(), std::back_inserter(options));
    return {"live",
            "Plays a graph on a sound card, and reloads it when its files change",
            options,
            {"live array-binaural --play earfield-demo/mics.wav --panel --osc-port 4001",
             ("live rig.yaml --input-device UMA --device Headphones --opentrack-port "
              "4242 --record show.wav"),
             "live array-binaural --set array=uma-8 --audience --audience-listen 0.0.0.0"}};
  }

  void run() override {
    // Losing the terminal or the sound server must not end the show.
    std::signal(SIGPIPE, SIG_IGN);
    RigOptions options = flags_.parsed();
    browsers_.settle();
    options.metered = options.feeds_output = browsers_.has_panel();
    options.feeds_input = browsers_.has_audience();
    const Overrides overrides = parse_overrides(graph_.assignments);
    Rig rig([&](const Catalogue& known) { return Graph::load(graph_.name, known, overrides); },
            catalogue(), options, print_warning);
    check_outputs(options, rig);

    RigMonitor monitor(rig);
    std::mutex control;
    std::optional<Audience> audience;
    std::optional<Panel> panel;
    std::unique_lock lock(control);
    if (options.metered) {
      const auto state = [&] {
        Names alarms = monitor.alarms();
        if (audience && audience->outdated()) alarms.emplace_back("AUDIENCE ON OLD GRAPH");
        return rig_state(rig, alarms, monitor.load());
      };
      panel.emplace(rig, rig_routes(rig, control, state, print_warning), browsers_.panel,
                    browsers_.panel_certificate);
    }
    if (browsers_.has_audience())
      audience.emplace(rig, browsers_.transport, browsers_.audience, browsers_.audience_certificate,
                       print_warning);

    catch_interrupts();
    rig.start();
    announce(rig);
    if (options.devices.api == kNoSoundSystem && !panel && !audience && options.record.empty())
      print_warning("nobody can hear this; add --panel or --audience");
    if (panel) print_note("The panel is at " + panel->url());
    if (audience)
      print_note(
          fmt::format("Listeners join at {}\nTheir sound leaves {:.0f} ms after it comes in, and "
                      "each page adds its buffer",
                      audience->url(), 1000 * audience->delay()));
    std::chrono::duration<double> without_device{};
    while (!interrupted() && !rig.reached_end()) {
      lock.unlock();
      std::this_thread::sleep_for(kPoll);
      lock.lock();
      if (follow_edits(rig.graph(), lock) && audience) {
        const Unlocked unlocked(lock);
        audience->follow_graph();
      }
      if (audience) audience->follow_controls();
      show_status((audience ? counted(audience->listeners(), "listener") + "  " : "") +
                  monitor.update());
      if (rig.device().lost()) without_device += kPoll;
      const double played = static_cast<double>(rig.frames()) / rig.rate();
      if (options.seconds > 0 && played + without_device.count() >= options.seconds) break;
    }
    rig.stop();
    show_status("");
    sum_up(rig);
    if (!report_.empty()) write_text(report_, monitor.report());
    exit_if_closing_hangs();
  }

 private:
  void check_outputs(const RigOptions& options, Rig& rig) const {
    Paths outputs{options.record, options.record_input, report_};
    for (const ListenerOptions& listener : rig.listeners())
      outputs.emplace_back(listener.record_pose);
    std::erase(outputs, "");
    Paths inputs = files_behind(rig.graph().processor().graph(), rig.graph().plan());
    inputs.emplace_back(options.play);
    refuse_overwriting(outputs, inputs);
    // Better to learn before the show than after it that the report has nowhere to go.
    if (!report_.empty()) const PendingFile trial(report_);
  }

  GraphOptions graph_;
  RigFlags flags_;
  std::string report_;
  BrowserFlags browsers_;
};

}  // namespace

std::unique_ptr<Verb> live_verb() { return std::make_unique<LiveVerb>(); }

}  // namespace earfield
