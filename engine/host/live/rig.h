#pragma once

#include <deque>
#include <memory>
#include <optional>

#include "engine/host/devices/device_choice.h"
#include "engine/host/devices/device_keeper.h"
#include "engine/host/live/channel_meters.h"
#include "engine/host/live/live_graph.h"
#include "engine/host/live/load_meter.h"
#include "engine/host/live/played_file.h"
#include "engine/host/live/remote_control.h"
#include "engine/host/live/sound_feed.h"
#include "engine/host/live/takes.h"

namespace earfield {

/// What a rig does for one listener.
struct ListenerOptions {
  TrackingOptions tracking;
  /// Where a tracked position of zero is; unset, at the listener's `seat` in the graph.
  std::optional<Vec3> origin;
  std::string record_pose;
};

struct RigOptions {
  DeviceWish devices;
  /// The device's channel, from 0, for each of the graph's. Empty for the first ones, in order.
  std::vector<int> input_map;
  std::vector<int> output_map;
  /// 0 for the played file's if the device has it, and otherwise the device's own.
  int rate = 0;
  /// 0 for what suits the sound system.
  int period = 0;
  int threads = 1;
  /// Whether the graph's steps keep meters.
  bool metered = false;
  PlayerOptions player{.period = 128, .ceiling = 0.891};
  /// Where trackers' ports are.
  std::string address = RemoteOptions().address;
  int reply_port = RemoteOptions().reply_port;
  RemoteOptions::Receiver receiver;
  /// Gives one for each listener, once the graph has named them.
  std::function<std::vector<ListenerOptions>(const Processor&)> listeners;

  /// Whether it keeps a feed of its input, and of its output, for browsers. With either, a played
  /// file needs no device.
  bool feeds_input = false;
  bool feeds_output = false;

  std::string play;
  PlayedFile::Options transport;
  std::string record;
  std::string record_input;
  std::string record_automation;
  /// 0 for no end.
  double seconds = 0;
};

/// A graph on a sound card, with all that goes round it. `warn` is called from any thread but the
/// audio thread.
class Rig {
 public:
  /// Checks and opens everything that can fail but the recordings. The device plays
  /// silence until the start. Throws UserError.
  Rig(const YamlSource& graph, const Catalogue& catalogue, RigOptions options, Warn warn);

  void start();
  /// Silences the output and closes the recordings. The device closes with the object.
  void stop();

  LiveGraph& graph() { return *graph_; }
  Desk& desk() { return graph_->desk(); }
  RemoteControl& remote() { return *remote_; }
  const DeviceKeeper& device() const { return *device_; }
  const std::vector<ListenerOptions>& listeners() const { return listeners_; }
  LoadMeter& load() { return load_; }
  ChannelMeters& input_meters() { return *input_meters_; }
  ChannelMeters& output_meters() { return *output_meters_; }
  /// Null unless a file takes the place of the input.
  PlayedFile* played_file() { return file_ ? &*file_ : nullptr; }

  // The controlling thread.

  /// A further recording, beside that of the options. Throws UserError.
  void start_take(const ShowFiles& files);
  void stop_take();
  /// Now and then: tells the recordings where the played file has gone on after a pause or a seek.
  void log_clock();
  Takes& takes() { return takes_; }
  /// Moves one side to another device, at the same rate and on the same channels. If that throws
  /// UserError, it goes back to the one that it had.
  void change_device(DeviceSide side, const std::string& name, const LiveGraph::Aside& aside);

  /// Each is for one other thread to read, if the options ask for it.
  SoundFeed& input_feed() { return *input_feed_; }
  SoundFeed& output_feed() { return *output_feed_; }
  /// A further one of the input, which there always is.
  SoundFeed& inspection_feed() { return *inspection_feed_; }
  /// Where the sound being heard is in the played file.
  double play_seconds();
  int rate() const { return options_.rate; }
  std::int64_t frames() const { return frames_; }
  bool reached_end() const { return frames_ >= last_frame_; }
  std::int64_t xruns() const { return device_->link().xruns() + xrun_offset_; }
  int device_losses() const { return device_->losses() + earlier_losses_; }
  /// Frames that the disk was too slow to play or to record.
  std::int64_t frames_lost_to_disk() const;
  bool recording_failed() const;

 private:
  struct ClockChange {
    std::int64_t own_frame;
    std::int64_t file_frame;
  };

  StreamRequest negotiate(const YamlSource& graph, const Catalogue& catalogue);
  DeviceChoice choose() const;
  /// The stand-in for a device, if browsers can play instead. Otherwise it throws `absent`.
  DeviceInfo do_without_device(const DeviceAbsent& absent) const;
  /// With `devices.wait`, tries again for as long as a device is absent.
  void insist(const std::function<void()>& attempt) const;
  StreamClient client();
  void set_period(int period);
  void set_clock(std::int64_t frame) noexcept;
  void on_period(ConstRows in, Rows out) noexcept;

  RigOptions options_;
  Warn warn_;
  std::int64_t last_frame_ = INT64_MAX;
  std::unique_ptr<LiveGraph> graph_;
  std::vector<ListenerOptions> listeners_;
  std::optional<RemoteControl> remote_;
  std::optional<PlayedFile> file_;
  Ring<ClockChange> clock_changes_{1024};
  std::deque<PoseRelay> heads_;
  std::optional<ShowRecorder> recorder_;
  Takes takes_;
  std::unique_ptr<SoundFeed> input_feed_;
  std::unique_ptr<SoundFeed> output_feed_;
  std::unique_ptr<SoundFeed> inspection_feed_;
  std::optional<ChannelMeters> input_meters_;
  std::optional<ChannelMeters> output_meters_;
  int inputs_ = 0;
  RowBuffer played_;
  LoadMeter load_;
  std::atomic<std::int64_t> frames_ = 0;
  /// Those of earlier devices, less those before the start.
  std::atomic<std::int64_t> xrun_offset_ = 0;
  int earlier_losses_ = 0;
  std::atomic<bool> playing_ = false;
  /// Last, so that callbacks end before the rest is gone.
  std::unique_ptr<DeviceKeeper> device_;
};

}  // namespace earfield
