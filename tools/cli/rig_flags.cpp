#include "tools/cli/rig_flags.h"

#include <set>

#include "engine/graph/conversion.h"
#include "engine/host/host_threads.h"
#include "tools/cli/console.h"
#include "tools/cli/graph_options.h"
#include "tools/cli/list_flags.h"
#include "tools/cli/per_listener.h"

namespace earfield {
namespace {

Argument read_flag(const Parameter& parameter, const Value& value) {
  return convert(parameter, value, "live", {catalogue().stock, 48000});
}

void read_number(const Parameter& parameter, const std::string& text, double& target) {
  if (!text.empty()) target = read_flag(parameter, Value::scalar(text)).numbers[0];
}

std::array<int, 3> angle_order(const std::string& text) {
  std::vector<int> order;
  for (const Value& name : list_in(text, "angles").items)
    order.push_back(static_cast<int>(
        read_flag({.name = "angles", .form = Form::choice, .choices = {"yaw", "pitch", "roll"}},
                  name)
            .numbers[0]));
  if (!std::ranges::is_permutation(order, std::array{0, 1, 2}))
    fail("--angles takes yaw, pitch and roll, each once");
  return {order[0], order[1], order[2]};
}

std::optional<int> port_in(const std::string& text, const std::string& flag) {
  if (text.empty()) return {};
  return read_flag({.name = flag, .form = Form::integer, .least = 0, .most = 65535},
                   Value::scalar(text))
      .numbers[0];
}

std::optional<Vec3> origin_in(const std::string& text) {
  if (text.empty()) return {};
  return read_flag({.name = "origin", .form = Form::point}, list_in(text, "origin")).vectors[0];
}

Names axes_in(const std::string& text) {
  Names axes;
  for (const Value& axis : list_in(text, "invert").items) {
    read_flag({.name = "invert",
               .form = Form::choice,
               .choices = {"yaw", "pitch", "roll", "x", "y", "z"}},
              axis);
    axes.push_back(axis.text);
  }
  return axes;
}

}  // namespace

RemoteOptions::Receiver receiver_in(const std::string& text, const std::string& flag, int port) {
  RemoteOptions::Receiver receiver{text, port};
  if (const std::size_t colon = text.rfind(':'); colon != std::string::npos && !text.ends_with(']'))
    receiver = {text.substr(0, colon), port_in(text.substr(colon + 1), flag).value_or(0)};
  if (!text.empty() && (receiver.host.empty() || receiver.port == 0 || parse_number(receiver.host)))
    fail("--{} takes a host, and maybe a port, as in 127.0.0.1:{}; not '{}'", flag, port, text);
  std::erase_if(receiver.host, [](char c) { return c == '[' || c == ']'; });
  return receiver;
}

RigFlags::RigFlags() { rig_.threads = std::min(available_threads(), 4); }

std::vector<Option> RigFlags::options() {
  Names apis = audio_apis();
  apis.emplace_back(kNoSoundSystem);
  return {
      {.names = "--api",
       .target = &rig_.devices.api,
       .help = "The sound system (the first that has a device); with none, only browsers play",
       .choices = apis},
      {"--device", &rig_.devices.output, "NAME",
       "The device, or part of its name (the default one)"},
      {"--input-device", &rig_.devices.input, "NAME", "Another device for the input"},
      {"--wait", &rig_.devices.wait, "", "Waits for a device or a server that is not there yet"},
      {"--inputs", &inputs_, "LIST",
       "The device's channel for each of the graph's inputs: 2,3,4,5"},
      {"--outputs", &outputs_, "LIST", "The device's channel for each of the graph's outputs"},
      {.names = "--rate",
       .target = &rig_.rate,
       .value_name = "HZ",
       .help = "The sample rate (the device's own)",
       .least = 8000,
       .most = 384000},
      {.names = "--period",
       .target = &rig_.period,
       .value_name = "N",
       .help = "Frames in a callback (256 on pulse, 128 on alsa; JACK has its own)",
       .least = 8,
       .most = 8192},
      {"--no-connect", &unconnected_, "", "Uses JACK, and leaves the ports unconnected"},
      {.names = "--threads",
       .target = &rig_.threads,
       .value_name = "N",
       .help = "The most threads that a heavy graph may use",
       .least = 1,
       .most = 64},
      {"--play", &rig_.play, "FILE", "Loops a file in place of the device's input"},
      {"--once", &once_, "", "Plays it once; with no panel, OSC or MIDI, the rig then stops"},
      {"--paused", &paused_, "", "Starts with it paused"},
      {"--record", &rig_.record, "FILE", "Records the output"},
      {"--record-input", &rig_.record_input, "FILE", "Records the raw input, for 'render -i'"},
      {"--record-pose", &pose_files_, "CSV", "Records the head, for 'render --pose'"},
      {"--record-automation", &rig_.record_automation, "CSV",
       "Records changes of parameters, cues and moves, for 'render --automation'"},
      {"--duration", &duration_, "S", "Stops after this long (otherwise at Ctrl-C)"},
      {"--ceiling", &ceiling_, "DB", "The limiter's ceiling (-1dB)"},
      {"--osc-port", &osc_ports_, "N",
       "Listens for OSC; ADM-OSC uses 4001. NAME=N is one listener's own, as with "
       "--opentrack-port, --angles, --invert, --origin and --record-pose"},
      {"--opentrack-port", &opentrack_ports_, "N", "Listens for opentrack, which uses 4242"},
      {"--listen", &rig_.address, "ADDRESS",
       "Where those ports are (127.0.0.1); 0.0.0.0 opens them to the network"},
      {.names = "--profile",
       .target = &tracker_.profiles,
       .help = "Also accepts this kind of OSC tracker",
       .choices = tracker_profiles()},
      {"--osc-map", &mappings_, "ADDRESS=LIST",
       "Also accepts this address, with its numbers in this order: /head=pitch,-yaw,roll"},
      {.names = "--osc-reply-port",
       .target = &rig_.reply_port,
       .value_name = "N",
       .help = "Where ADM-OSC queries are answered (4002); 0 for the port that asked",
       .most = 65535},
      {"--send-objects", &receiver_, "HOST[:PORT]",
       "Sends where the talkers and other sources are, as ADM-OSC, 20 times a second (port 4001)"},
      {"--angles", &angles_, "LIST",
       "Which arriving angles are the yaw, pitch and roll: pitch,yaw,roll"},
      {"--invert", &inverted_, "AXES", "Reverses any of yaw,pitch,roll,x,y,z"},
      {"--recentre", &tracker_.recentre_at_start, "", "Takes the first pose as the front"},
      {"--smoothing", &smoothing_, "TIME",
       "The time constant with which the head follows the tracker: 20ms"},
      {"--origin", &origins_, "X,Y,Z", "Where a tracked position of zero is (the graph's seat)"},
      {.names = "--adm-scale",
       .target = &tracker_.adm_metres,
       .value_name = "M",
       .help = "Metres in one of ADM-OSC's units (1)",
       .least = 0.01,
       .most = 1000},
  };
}

RigOptions RigFlags::parsed() const {
  RigOptions rig = rig_;
  rig.devices.connect = !unconnected_;
  rig.listeners = std::bind_front(&RigFlags::listeners_of, this);
  if (!rig.play.empty() && !(inputs_.empty() && rig.devices.input.empty())) {
    fail(
        "--play takes the place of the device's input; choose the file's channels with the input "
        "node's 'pick'");
  }
  rig.receiver = receiver_in(receiver_, "send-objects", rig.receiver.port);
  if (rig.play.empty() && (once_ || paused_)) fail("--once and --paused go with --play");
  rig.transport = {.playing = !paused_, .looping = !once_};
  rig.input_map = channels_in_flag(inputs_, "inputs", "live");
  rig.output_map = channels_in_flag(outputs_, "outputs", "live");
  read_number({.name = "duration", .measure = Measure::duration, .least = 0.001, .most = 1e8},
              duration_, rig.seconds);
  read_number({.name = "smoothing", .measure = Measure::duration, .least = 0, .most = 2},
              smoothing_, rig.player.smoothing_seconds);
  double ceiling = -1;
  read_number({.name = "ceiling", .measure = Measure::level, .least = -60, .most = 0}, ceiling_,
              ceiling);
  rig.player.ceiling = amplitude_of(ceiling);
  // A mistake is worth knowing even when there is no device.
  const auto value_of = [](const std::string& text) { return text.substr(text.find('=') + 1); };
  const HeadTracker trial(shared_tracker());
  if (osc_ports_.empty() && !(mappings_.empty() && tracker_.profiles.empty()))
    print_warning("--profile and --osc-map do nothing without --osc-port");
  if (unconnected_ && !rig.devices.api.empty() && rig.devices.api != "jack")
    print_warning("--no-connect does nothing but on JACK");
  for (const std::string& text : osc_ports_) port_in(value_of(text), "osc-port");
  for (const std::string& text : opentrack_ports_) port_in(value_of(text), "opentrack-port");
  for (const std::string& text : origins_) origin_in(value_of(text));
  for (const std::string& text : angles_) angle_order(value_of(text));
  for (const std::string& text : inverted_) axes_in(value_of(text));
  return rig;
}

TrackerOptions RigFlags::shared_tracker() const {
  TrackerOptions tracker = tracker_;
  std::ranges::transform(mappings_, std::back_inserter(tracker.mappings), OscMapping::parse);
  return tracker;
}

std::vector<ListenerOptions> RigFlags::listeners_of(const Processor& processor) const {
  const PerListener osc("--osc-port", osc_ports_, processor);
  const PerListener opentrack("--opentrack-port", opentrack_ports_, processor);
  const PerListener origins("--origin", origins_, processor);
  const PerListener angles("--angles", angles_, processor);
  const PerListener inverted("--invert", inverted_, processor);
  const PerListener files("--record-pose", pose_files_, processor);
  for (const std::string& file : {rig_.record, rig_.record_input}) {
    const std::string name = file.substr(0, file.find('='));
    if (name != file && !name.empty() && std::ranges::count(processor.listeners(), name) > 0)
      fail("{}: one recording holds all the listeners' channels; leave out '{}='", file, name);
  }
  std::set<int> osc_ports;
  std::vector<ListenerOptions> listeners;
  for (int i = 0; i < std::ssize(processor.listeners()); ++i) {
    TrackerOptions tracker = shared_tracker();
    tracker.inverted = axes_in(inverted.or_unnamed(i));
    if (!angles.or_unnamed(i).empty()) tracker.angle_order = angle_order(angles.or_unnamed(i));
    listeners.push_back({{port_in(osc.or_first(i), "osc-port"),
                          port_in(opentrack.or_first(i), "opentrack-port"), tracker},
                         origin_in(origins.or_unnamed(i)),
                         files.or_first(i)});
    if (const int port = listeners.back().tracking.osc_port.value_or(0);
        port != 0 && !osc_ports.insert(port).second)
      fail(
          "port {} is given to two listeners; give it once, and send /listener/NAME before each "
          "address",
          port);
  }
  return listeners;
}

}  // namespace earfield
