#include <csignal>
#include <cstdlib>

#include "engine/graph/channel_labels.h"
#include "engine/host/show/state_sender.h"
#include "hrtf/sofa.h"
#include "tools/cli/browser_flags.h"
#include "tools/cli/console.h"
#include "tools/cli/graph_options.h"
#include "tools/cli/interrupts.h"
#include "tools/cli/output_guard.h"
#include "tools/cli/panel/panel.h"
#include "tools/cli/publish/audience.h"
#include "tools/cli/rig_flags.h"
#include "tools/cli/rig_monitor.h"
#include "tools/cli/show_flags.h"

namespace earfield {
namespace {

constexpr std::chrono::milliseconds kPoll{100};
constexpr std::chrono::seconds kTimeToClose{5};
constexpr int kSurfacePort = 9001;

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
  if (rig.device_losses() > 0)
    gaps.push_back(counted(rig.device_losses(), "time") + " without a device");
  if (!gaps.empty()) print_warning("the sound had gaps: " + listed(gaps));
}

/// A rig with all that controls and watches it, as the flags ask.
class Performance {
 public:
  /// Throws UserError.
  Performance(Rig& rig, const ShowFlags& flags, const ShowOptions& options,
              const BrowserFlags& browsers)
      : rig_(rig),
        show_(rig, options, print_warning),
        midi_(flags.midi.empty()
                  ? nullptr
                  : std::make_unique<MidiPorts>(
                        flags.midi, std::bind_front(&Performance::take_midi, this), print_warning)),
        monitor_(show_, midi_.get()) {
    rig.graph().allow(default_sofa());
    if (!flags.surface.empty())
      surface_.emplace(show_, receiver_in(flags.surface, "send-state", kSurfacePort));
    if (browsers.has_audience())
      audience_.emplace(rig, browsers.transport, browsers.audience, browsers.audience_certificate,
                        print_warning);
    // Last, since its requests wait for the show's lock.
    if (browsers.has_panel())
      panel_.emplace(show_, monitor_, browsers.editable, browsers.panel,
                     browsers.panel_certificate);
  }

  ~Performance() { show_.loop().close(); }
  Performance(const Performance&) = delete;
  Performance& operator=(const Performance&) = delete;

  RigMonitor& monitor() { return monitor_; }
  /// Whether anything could start the transport again.
  bool is_controlled() const {
    return panel_ || midi_ || std::ranges::any_of(rig_.remote().ports(), &RemoteControl::Port::osc);
  }

  void announce_pages() const {
    if (panel_) print_note("The panel is at " + panel_->url());
    if (audience_)
      print_note(
          fmt::format("Listeners join at {}\nTheir sound leaves {:.0f} ms after it comes in, and "
                      "each page adds its buffer",
                      audience_->url(), 1000 * audience_->delay()));
  }

  /// Takes commands for one interval, and then follows files and shows the state.
  void attend() {
    show_.loop().serve(kPoll);
    show_.follow();
    follow_edits();
    std::vector<Alarm> alarms;
    if (audience_ && audience_->outdated())
      alarms.push_back({"AUDIENCE ON OLD GRAPH", "a browser cannot render the new graph"});
    show_status((audience_ ? counted(audience_->listeners(), "listener") + "  " : "") +
                monitor_.update(alarms));
    if (surface_) surface_->send(monitor_.labels());
  }

 private:
  void take_midi(std::span<const unsigned char> message) {
    try {
      show_.midi().take(message);
    } catch (const UserError& error) {
      show_.notify(fmt::format("MIDI: {}", error.what()));
    }
  }

  void follow_edits() {
    LiveGraph& graph = rig_.graph();
    if (graph.poll(show_.aside())) {
      if (!graph.error().empty()) print_error(graph.error());
      print_note(graph.error().empty() ? "Reloaded the graph" : "The old graph plays on");
    }
    if (!audience_) return;
    if (std::exchange(swaps_, graph.swaps()) != graph.swaps())
      show_.loop().aside([this] { audience_->follow_graph(); });
    audience_->follow_controls();
  }

  Rig& rig_;
  Show show_;
  std::unique_ptr<MidiPorts> midi_;
  RigMonitor monitor_;
  std::optional<StateSender> surface_;
  std::optional<Audience> audience_;
  std::optional<Panel> panel_;
  int swaps_ = 0;
};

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
    std::ranges::copy(show_.options(), std::back_inserter(options));
    std::ranges::copy(browsers_.options(), std::back_inserter(options));
    return {"live",
            "Plays a graph on a sound card, and reloads it when its files change",
            options,
            {"live array-binaural --play earfield-demo/mics.wav --panel --osc-port 4001",
             ("live rig.yaml --input-device UMA --device Headphones --opentrack-port "
              "4242 --record show.wav"),
             "live rig.yaml --panel-edit --midi all --offer hrtf=sofa/ --send-state 192.168.1.20",
             "live array-binaural --set array=uma-8 --audience --audience-listen 0.0.0.0"}};
  }

  void run() override {
    // Losing the terminal or the sound server must not end the show.
    std::signal(SIGPIPE, SIG_IGN);
    RigOptions options = flags_.parsed();
    browsers_.settle();
    options.metered = options.feeds_output = browsers_.has_panel();
    options.feeds_input = browsers_.has_audience();
    Rig rig({.name = graph_.name, .settings = graph_.assignments}, catalogue(), options,
            print_warning);
    check_outputs(options, rig);
    Performance performance(rig, show_, show_.parsed(graph_.name), browsers_);
    if (!options.transport.playing && !performance.is_controlled())
      fail("--paused needs --panel, --osc-port or --midi to start the file");

    catch_interrupts();
    rig.start();
    announce(rig);
    if (options.devices.api == kNoSoundSystem && !options.feeds_output && !options.feeds_input &&
        options.record.empty())
      print_warning("nobody can hear this; add --panel or --audience");
    performance.announce_pages();
    std::chrono::duration<double> without_device{};
    std::int64_t last_frame = INT64_MAX;
    while (!interrupted() && !rig.reached_end() && rig.frames() < last_frame) {
      performance.attend();
      if (rig.device().lost()) without_device += kPoll;
      const double played = static_cast<double>(rig.frames()) / rig.rate();
      if (options.seconds > 0 && played + without_device.count() >= options.seconds) break;
      // The file's end has yet to pass through the graph and the device.
      if (rig.played_file() != nullptr && !rig.played_file()->playing() &&
          !performance.is_controlled())
        last_frame = std::min(
            last_frame, rig.frames() + rig.graph().player().latency() + rig.device().latency());
    }
    rig.stop();
    show_status("");
    sum_up(rig);
    if (!report_.empty()) write_text(report_, performance.monitor().report());
    exit_if_closing_hangs();
  }

 private:
  void check_outputs(const RigOptions& options, Rig& rig) const {
    Paths outputs{options.record, options.record_input, options.record_automation, report_,
                  show_.parsed(graph_.name).cues};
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
  ShowFlags show_;
  std::string report_;
  BrowserFlags browsers_;
};

}  // namespace

std::unique_ptr<Verb> live_verb() { return std::make_unique<LiveVerb>(); }

}  // namespace earfield
