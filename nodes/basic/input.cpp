// Where sound enters a graph: picks channels, and says which microphones they are.

#include <numeric>

#include "engine/dsp/dead_channel_detector.h"
#include "engine/graph/channel_labels.h"
#include "engine/graph/node.h"
#include "engine/io/microphone_channels.h"
#include "engine/io/motion_file.h"
#include "engine/space/ambisonics.h"

namespace earfield {
namespace {

Parameters input_parameters() {
  return {
      {.name = "array",
       .form = Form::file,
       .shelf = &kArrays,
       .help = "The microphones' geometry or measured responses. In a subgraph, channels that "
               "arrive as microphones keep theirs."},
      {.name = "channels",
       .form = Form::integer,
       .least = 1,
       .most = kMostChannels,
       .help = "How many channels to insist on. Unset, any number will do."},
      {.name = "pick",
       .form = Form::channels,
       .help = "Which of the channels to take, in order. Unset, all, or those of the array's "
               "microphones."},
      {.name = "drop",
       .form = Form::channels,
       .help = "Microphones of the array to leave out, such as a broken one."},
      {.name = "drop_dead",
       .form = Form::flag,
       .preset = "true",
       .help = "Also leaves out any that stays 40 dB below the others for the first minute of a "
               "file's sound, with a warning."},
      {.name = "worn",
       .form = Form::flag,
       .preset = "false",
       .help = "Whether the listener wears the array, so that it turns with the head and the pose "
               "has nothing to undo."},
      {.name = "wearer",
       .form = Form::file,
       .help = "The pose log of someone who wore the array while it recorded. The listener's pose "
               "is taken relative to that, so the scene stands still."},
  };
}

/// What the input node finds out about the channels that it has picked. It is kept as the node's
/// lesson, since it may take listening.
struct InputLesson {
  MicrophoneChannels microphones;
  /// Among the microphones.
  std::vector<int> dead;
  Names warnings;
};

class Input final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    const Arguments& args = setup.args;
    picked_.resize(setup.in[0].size());
    std::iota(picked_.begin(), picked_.end(), 0);
    if (args.has("pick")) picked_ = setup.pick("pick", setup.in[0].size());
    Stream& out = setup.out[0];
    out.channels.clear();
    for (const int channel : picked_) out.channels.push_back(setup.in[0].channels[channel]);
    rows_per_channel_ = out.rows_per_channel();

    std::vector<int> dead;
    if (args.has("array") && !out.all(Channel::Role::microphone))
      dead = describe_microphones(setup);
    if (args.has("channels") && out.size() != args.integer("channels"))
      refuse_count(setup, args.integer("channels"), "channels",
                   fmt::format("the graph takes {}", args.integer("channels")));
    if (args.has("wearer") && args.flag("worn"))
      args.refuse("wearer",
                  "'worn' is for an array on the listener, and 'wearer' for one on someone else; "
                  "set only one");
    if (args.has("wearer")) {
      out.mount =
          std::make_shared<Mount>(Mount{read_poses(File::named(args, "wearer"), setup.warn)});
    } else if (args.flag("worn")) {
      out.mount = std::make_shared<Mount>();
    }
    std::vector<int> dropped =
        args.has("drop") ? setup.pick("drop", out.size()) : std::vector<int>();
    for (const int c : dead) {
      if (std::ranges::count(dropped, c) > 0) continue;
      setup.warn(fmt::format("microphone {} of {} is dead, and is left out", c + 1, setup.feed));
      dropped.push_back(c);
    }
    for (int c = out.size() - 1; c >= 0; --c) {
      if (std::ranges::count(dropped, c) == 0) continue;
      if (out.size() == 1) args.refuse("drop", "no channel is left");
      picked_.erase(picked_.begin() + c);
      out.channels.erase(out.channels.begin() + c);
    }
    setup.scenery.picked = picked_;
    return kInstant;
  }

  void process(const Tick& tick) noexcept override {
    for (int c = 0; c < std::ssize(picked_); ++c) {
      copy(tick.in[0].slice(picked_[c] * rows_per_channel_, rows_per_channel_),
           tick.out[0].slice(c * rows_per_channel_, rows_per_channel_));
    }
  }

 private:
  static void preview_channels(const Setup& setup, const std::vector<int>& channels,
                               const FrameSink& sink) {
    RowBuffer picked(static_cast<int>(channels.size()), setup.tick);
    setup.preview([&](ConstRows frame) {
      for (int c = 0; c < picked.count(); ++c) std::ranges::copy(frame.row(channels[c]), picked[c]);
      return sink(picked.rows());
    });
  }

  static std::vector<int> dead_among(const Setup& setup, const std::vector<int>& channels) {
    constexpr int kMostTenths = 600;
    DeadChannelDetector detector(static_cast<int>(channels.size()),
                                 static_cast<int>(setup.rate / 10));
    preview_channels(setup, channels, [&](ConstRows frame) {
      detector.add(frame);
      return !detector.all_alive() && detector.stretches_heard() < kMostTenths;
    });
    return detector.dead();
  }

  InputLesson study(const Setup& setup) const {
    const Arguments& args = setup.args;
    const bool audible = setup.recording.open && setup.in[0].domain == Domain::time;
    InputLesson lesson;
    const Warn warn = [&](const std::string& message) { lesson.warnings.push_back(message); };
    MicrophoneChannels::Sound sound{setup.feed, setup.out[0].labels()};
    if (audible && !args.has("pick") && !args.assumed("array"))
      sound.preview = [&](const FrameSink& sink) { setup.preview(sink); };
    const auto marked =
        args.assumed("array") ? AmbisonicChannels::among(sound.labels) : std::nullopt;
    const auto describe = [&](int channels) {
      if (marked)
        return ArrayDescription{AmbisonicFormat::named(marked->format)->microphones(channels)};
      ArrayDescription array = describe_array(args, warn, channels);
      // The user's own choice of channels overrides the file's.
      return args.has("pick") ? ArrayDescription{.microphones = std::move(array.microphones),
                                                 .listed = array.listed}
                              : array;
    };
    auto& [array, channels] = lesson.microphones = MicrophoneChannels::find(describe, sound, warn);
    for (int& channel : channels) channel = picked_[channel];
    channels = array.in_own_order(channels);
    if (args.assumed("array") && !marked &&
        (!setup.recording.dry_run || !setup.recording.file.empty()))
      warn(
          fmt::format("no array is named, so {} is taken to be from the default, '{}'; name yours "
                      "with --set array=NAME",
                      setup.feed, args.text("array")));
    // An Ambisonic channel is rightly silent while all sources are in its null.
    if (audible && !channels.empty() && args.flag("drop_dead") &&
        !MicArray(array.microphones).ambisonic())
      lesson.dead = dead_among(setup, channels);
    return lesson;
  }

  /// Returns those that are dead.
  std::vector<int> describe_microphones(Setup& setup) {
    const InputLesson lesson = setup.learn([&] { return study(setup); });
    const auto& [array, channels] = lesson.microphones;
    if (channels.empty()) refuse_array(setup, array);
    // A live rig opens as many of a device's channels as are asked for here.
    setup.require_channels(channels_to_open(setup, array), "array",
                           channels_of(array, setup.args.text("array")));
    std::ranges::for_each(lesson.warnings, setup.warn);
    picked_ = channels;
    const bool ambisonic = MicArray(array.microphones).ambisonic();
    setup.out[0].channels.clear();
    for (int m = 0; m < array.size(); ++m) {
      const Microphone& microphone = array.microphones[m];
      setup.out[0].channels.push_back(
          {.role = Channel::Role::microphone,
           .microphone = microphone,
           .index = m,
           .label = ambisonic ? ambisonic_label(microphone.directivity->label().pattern, m) : ""});
    }
    return lesson.dead;
  }

  /// On a device that has more channels than the array has microphones, those may not be the first.
  static int channels_to_open(const Setup& setup, const ArrayDescription& array) {
    const int offered = setup.recording.device_channels;
    const std::vector<int> channels = array.channels_among(offered);
    if (setup.args.has("pick") || channels.empty() || std::ranges::max(channels) < array.size())
      return setup.in[0].size();
    return array.device_channels > 0 ? offered : std::ranges::max(channels) + 1;
  }

  [[noreturn]] void refuse_array(const Setup& setup, const ArrayDescription& array) const {
    const Arguments& args = setup.args;
    std::string reason = channels_of(array, args.text("array"));
    if (const auto marked = AmbisonicChannels::among(setup.out[0].labels())) {
      reason += fmt::format("; it says that it is Ambisonics, so --set array={}", marked->format);
    } else if (!args.has("pick") && (args.assumed("array") || std::ssize(picked_) < array.size())) {
      reason += fmt::format(
          "{}; {}name the array that made the sound with --set array=FILE, or a stock one from "
          "'earfield graphs'",
          args.assumed("array") ? ", and is only the default" : "",
          std::ssize(picked_) < array.size() ? "give each microphone a channel, or " : "");
    }
    refuse_count(setup, array.size(), "array", reason);
  }

  [[noreturn]] void refuse_count(const Setup& setup, int count, const std::string& parameter,
                                 std::string reason) const {
    if (setup.args.has("pick")) {
      setup.args.refuse("pick", fmt::format("'pick' takes {}, but {}",
                                            counted(std::ssize(picked_), "channel"), reason));
    }
    if (std::ssize(picked_) > count)
      reason += fmt::format(
          "; if some channels are extra, list the {} to take, in order and from 1, with --set "
          "{}.pick=[...]",
          count, setup.name);
    setup.require_channels(count, parameter, reason);
    setup.args.refuse(parameter, reason);
  }

  std::vector<int> picked_;
  int rows_per_channel_ = 1;
};

}  // namespace

NodeType input_type() {
  return {
      .name = "input",
      .summary = "Where sound enters: the file or the device, or in a subgraph a port.",
      .inputs =
          {{"in",
            {},
            "Usually left out. With it, this is no port, and only picks and describes channels."}},
      .outputs = {{"out"}},
      .parameters = input_parameters(),
      .boundary = NodeType::Boundary::input,
      .factory = factory_of<Input>(),
      .terms = {"array", "microphones"}};
}

}  // namespace earfield
