#pragma once

#include <chrono>
#include <deque>
#include <mutex>
#include <optional>
#include <set>
#include <thread>

#include "engine/host/live/adm_objects.h"
#include "engine/host/show/desk.h"
#include "engine/host/tracking/head_tracker.h"
#include "engine/host/tracking/udp_port.h"

namespace earfield {

/// One listener's tracker, and the ports on which it arrives.
struct TrackingOptions {
  std::optional<int> osc_port;
  std::optional<int> opentrack_port;
  TrackerOptions tracker;
};

struct RemoteOptions {
  std::string address = "127.0.0.1";
  /// For each of the graph's listeners in turn. Those beyond it have the defaults.
  std::vector<TrackingOptions> listeners;
  /// Where an ADM-OSC query is answered, on its sender's host; 0 for the port that it came from.
  int reply_port = 4002;
  /// Where the objects' places are sent unasked, if there is a host.
  struct Receiver {
    std::string host;
    int port = 4001;
  } receiver;
};

/// Listens to trackers and controllers on a thread of its own, and steers a live graph.
class RemoteControl {
 public:
  /// One listener's tracker.
  struct Tracking {
    Pose pose;
    /// The tracker's last angles, and the address that they came to.
    YawPitchRoll arriving;
    std::string sender;
    std::int64_t poses = 0;
    bool silent = false;
    int silences = 0;
  };

  struct Status {
    std::vector<Tracking> listeners;
    /// The last message that was not taken, and why.
    std::string complaint;
    std::int64_t controls = 0;
    std::int64_t malformed = 0;
    /// Well formed, but with an address or a value that means nothing here.
    std::int64_t refused = 0;
  };

  struct Port {
    Port(const std::string& address, int number, bool is_osc, int whose)
        : socket(address, number), osc(is_osc), listener(whose) {}

    UdpPort socket;
    /// Otherwise opentrack.
    bool osc;
    int listener;
  };

  /// Throws UserError if a port cannot be bound. `warn` is called from the listening thread.
  RemoteControl(const RemoteOptions& options, Desk& desk, Warn warn);

  const std::deque<Port>& ports() const { return ports_; }
  /// Throws UserError if that is one of those, whose messages would come back as commands.
  void refuse_own_port(const UdpSender& sender, int port, std::string_view what) const;

  // Any thread.

  Status status() const;
  /// In one unit of an object's distance; objects count from 0.
  double adm_metres(int object) const;
  /// Takes `/earfield/WORD`, beside `mute` and `recentre`. It is called on the listening thread,
  /// must not wait, and may throw UserError.
  using Commands = std::function<Reception(const std::string& word, const OscMessage&)>;
  void pass_commands_to(Commands commands);
  /// A message is for `listener`, unless its address starts with "/listener/NAME". Returns the
  /// answers to its queries.
  std::vector<OscMessage> take_osc(std::span<const std::byte> packet, int listener = 0);
  void take_opentrack(std::span<const std::byte> packet, int listener = 0);
  /// Changes the tracker, and steers by the result.
  void adjust(const std::function<void(HeadTracker&)>& change, int listener = 0);

 private:
  using Clock = std::chrono::steady_clock;

  void listen(const std::stop_token& stop);
  void serve(Port& port);
  void take(OscMessage message, int listener, std::vector<OscMessage>& answers);
  std::vector<OscMessage> answer(const std::string& address, int listener);
  Reception take_object(const OscMessage& message);
  Reception take_command(const OscMessage& message, int listener);
  void count_pose(const std::string& sender, int listener);
  void publish();
  /// "the tracker", or "anna's tracker".
  std::string tracker_of(int listener) const;
  void watch_for_silence();
  void send_places();
  /// Says each thing once, and only so many things, since a sender can repeat itself at any rate.
  void complain(const std::string& address, const std::string& cause);

  Desk& desk_;
  Processor& processor_;
  Warn warn_;
  int reply_port_;
  std::deque<Port> ports_;
  std::optional<UdpSender> sender_;
  Clock::time_point next_sending_;

  mutable std::mutex mutex_;
  std::vector<HeadTracker> trackers_;
  std::vector<Clock::time_point> last_poses_;
  std::optional<AdmObjects> objects_;
  Commands commands_;
  Status status_;
  std::set<std::string> complained_of_;
  std::jthread thread_;
};

}  // namespace earfield
