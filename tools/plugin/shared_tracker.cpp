#include "tools/plugin/shared_tracker.h"

#include <map>
#include <mutex>
#include <set>
#include <thread>

#include "engine/host/tracking/udp_port.h"

namespace earfield {
namespace {

constexpr const char* kOpentrack = "opentrack";

}  // namespace

/// A socket, and the thread that hands its packets to each tracker.
class SharedTracker::Port {
 public:
  static std::shared_ptr<Port> open(const TrackerChoice& choice) {
    static std::mutex registry;
    static std::map<int, std::weak_ptr<Port>> ports;
    const std::lock_guard lock(registry);
    std::shared_ptr<Port> port = ports[choice.port].lock();
    if (!port) ports[choice.port] = port = std::make_shared<Port>(choice);
    if (port->remote_ != choice.remote)
      fail("another instance has port {} {} other machines; choose the same in all", choice.port,
           port->remote_ ? "open to" : "closed to");
    return port;
  }

  explicit Port(const TrackerChoice& choice)
      : remote_(choice.remote),
        socket_(remote_ ? "0.0.0.0" : "127.0.0.1", choice.port),
        thread_([this](const std::stop_token& stop) { listen(stop); }) {}

  /// Held for the trackers, and for all that is in them.
  std::mutex mutex;
  std::set<SharedTracker*> trackers;

 private:
  void listen(const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      UdpPort::wait({&socket_}, 50);
      const auto packet = socket_.receive();
      if (!packet) continue;
      const std::lock_guard lock(mutex);
      for (SharedTracker* tracker : trackers) tracker->take(*packet);
    }
  }

  bool remote_;
  UdpPort socket_;
  std::jthread thread_;
};

SharedTracker::SharedTracker(const TrackerChoice& choice, std::function<void(const Pose&)> steer)
    : profile_(choice.profile),
      head_({.profiles = profile_ == kOpentrack ? Names() : Names{choice.profile}}),
      steer_(std::move(steer)),
      port_(Port::open(choice)) {
  const std::lock_guard lock(port_->mutex);
  // It takes over any recentring, so that all agree.
  const auto sibling = std::ranges::find(port_->trackers, profile_, &SharedTracker::profile_);
  if (sibling != port_->trackers.end()) head_ = (*sibling)->head_;
  steer_(head_.pose());
  port_->trackers.insert(this);
}

SharedTracker::~SharedTracker() {
  const std::lock_guard lock(port_->mutex);
  port_->trackers.erase(this);
}

Names SharedTracker::profiles() {
  Names names = tracker_profiles();
  names.emplace_back(kOpentrack);
  return names;
}

SharedTracker::Status SharedTracker::status() const {
  const std::lock_guard lock(port_->mutex);
  return status_;
}

void SharedTracker::recentre() {
  const std::lock_guard lock(port_->mutex);
  for (SharedTracker* tracker : port_->trackers) {
    tracker->head_.recentre();
    tracker->steer_(tracker->head_.pose());
  }
}

void SharedTracker::take(std::span<const std::byte> packet) {
  const auto note = [this](Reception reception, const std::string& complaint) {
    if (reception == Reception::taken) ++status_.poses;
    status_.complaint = reception == Reception::taken ? "" : complaint;
  };
  if (profile_ == kOpentrack) {
    note(head_.take_opentrack(packet), "what arrives is not opentrack's six numbers");
  } else if (const auto messages = decode_osc(packet)) {
    for (const OscMessage& message : *messages) {
      if (head_.take_recentre(message)) continue;
      const Names fitting = profiles_with(message.address);
      note(head_.take(message),
           fmt::format("{} is not taken{}", message.address.substr(0, 80),
                       fitting.empty() ? "" : "; it is of the profile " + listed(fitting, "or")));
    }
  } else {
    note(Reception::malformed, "what arrives is not OSC");
  }
  steer_(head_.pose());
}

}  // namespace earfield
