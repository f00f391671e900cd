#include "engine/host/live/remote_control.h"

#include "engine/text/encoding.h"

namespace earfield {
namespace {

constexpr std::string_view kOwnPrefix = "/earfield/";
constexpr std::string_view kListenerPrefix = "/listener/";
constexpr std::chrono::seconds kSilence{1};
constexpr std::chrono::milliseconds kSendingInterval{50};
constexpr std::size_t kMostComplaints = 50;
/// To one packet, so that a small one cannot set off a flood.
constexpr std::size_t kMostAnswers = 256;

/// What would make an unknown address known.
std::string advice_on(const OscMessage& message) {
  if (message.address.starts_with("/adm/obj/"))
    return "; an object from 1 to 128 takes a place, gain, mute, dmax and name";
  if (const Names profiles = profiles_with(message.address); !profiles.empty())
    return "; a tracker that sends this needs --profile " + listed(profiles, "or");
  if (message.numbers.empty() || message.address.starts_with("/adm/") ||
      message.address.starts_with(kOwnPrefix))
    return "";
  return fmt::format("; if a tracker sends it, name its {} with --osc-map",
                     counted(std::ssize(message.numbers), "number"));
}

}  // namespace

RemoteControl::RemoteControl(const RemoteOptions& options, Desk& desk, Warn warn)
    : desk_(desk),
      processor_(desk.processor()),
      warn_(std::move(warn)),
      reply_port_(options.reply_port),
      last_poses_(processor_.listeners().size()) {
  std::vector<TrackingOptions> all = options.listeners;
  all.resize(last_poses_.size());
  status_.listeners.resize(all.size());
  for (int listener = 0; listener < std::ssize(all); ++listener) {
    const auto& [osc_port, opentrack_port, tracker] = all[listener];
    if (osc_port) ports_.emplace_back(options.address, *osc_port, true, listener);
    if (opentrack_port) ports_.emplace_back(options.address, *opentrack_port, false, listener);
    trackers_.emplace_back(tracker);
  }
  desk_.set_origin(all[0].tracker.origin);
  objects_.emplace([this] { return processor_.scenery().objects; }, all[0].tracker.adm_metres);
  // The rig would take its own answers for commands.
  if (std::ranges::any_of(ports_,
                          [&](const Port& port) { return port.socket.port() == reply_port_; })) {
    warn_(
        fmt::format("port {} is this rig's own, so ADM-OSC queries are answered on the port that "
                    "they come from",
                    reply_port_));
    reply_port_ = 0;
  }
  if (const auto& [host, port] = options.receiver; !host.empty()) {
    refuse_own_port(sender_.emplace(host, port), port, "objects");
    if (processor_.scenery().objects.empty())
      warn_("the graph has no objects to send; 'talkers' has, and so has any with a 'place'");
  }
  if (!ports_.empty() || sender_)
    thread_ = std::jthread([this](const std::stop_token& stop) { listen(stop); });
}

void RemoteControl::refuse_own_port(const UdpSender& sender, int port,
                                    std::string_view what) const {
  if (sender.is_to_this_machine() &&
      std::ranges::any_of(ports_, [=](const Port& own) { return own.socket.port() == port; }))
    fail("port {} is this rig's own, so it cannot send its {} there", port, what);
}

void RemoteControl::listen(const std::stop_token& stop) {
  std::vector<const UdpPort*> sockets(ports_.size());
  std::ranges::transform(ports_, sockets.begin(), [](const Port& port) { return &port.socket; });
  while (!stop.stop_requested()) {
    UdpPort::wait(sockets, sender_ ? 5 : 50);
    for (Port& port : ports_) serve(port);
    watch_for_silence();
    if (sender_ && Clock::now() >= next_sending_) send_places();
  }
}

void RemoteControl::send_places() {
  next_sending_ = std::max(next_sending_ + kSendingInterval, Clock::now());
  const std::lock_guard lock(mutex_);
  for (const OscMessage& place : answer("/adm/obj/*/aed", 0)) sender_->send(encode_osc(place));
}

void RemoteControl::serve(Port& port) {
  const auto packet = port.socket.receive();
  if (!packet) return;
  if (!port.osc) return take_opentrack(*packet, port.listener);
  for (const OscMessage& answer : take_osc(*packet, port.listener))
    port.socket.reply(encode_osc(answer, answer.address.ends_with("/mute")), reply_port_);
}

RemoteControl::Status RemoteControl::status() const {
  const std::lock_guard lock(mutex_);
  return status_;
}

std::vector<OscMessage> RemoteControl::take_osc(std::span<const std::byte> packet, int listener) {
  const auto messages = decode_osc(packet);
  const std::lock_guard lock(mutex_);
  if (!messages) {
    ++status_.malformed;
    complain("the OSC port", "dropping packets that are not valid OSC");
    return {};
  }
  std::vector<OscMessage> answers;
  for (const OscMessage& message : *messages) take(message, listener, answers);
  answers.resize(std::min(answers.size(), kMostAnswers));
  publish();
  return answers;
}

void RemoteControl::take_opentrack(std::span<const std::byte> packet, int listener) {
  const std::lock_guard lock(mutex_);
  if (trackers_[listener].take_opentrack(packet) != Reception::taken) {
    ++status_.malformed;
    return complain("the opentrack port", "dropping packets that are not six finite doubles");
  }
  count_pose("opentrack", listener);
  publish();
}

void RemoteControl::adjust(const std::function<void(HeadTracker&)>& change, int listener) {
  const std::lock_guard lock(mutex_);
  change(trackers_[listener]);
  publish();
}

void RemoteControl::take(OscMessage message, int listener, std::vector<OscMessage>& answers) {
  const std::string address = message.address;
  Reception reception = Reception::unknown;
  std::string cause = "unknown address";
  try {
    if (const std::size_t end = address.find('/', kListenerPrefix.size());
        address.starts_with(kListenerPrefix) && end != std::string::npos) {
      listener = processor_.listener(address.substr(0, end).substr(kListenerPrefix.size()));
      message.address.erase(0, end);
      // A parameter is then that of the listener's own node.
      if (message.address.starts_with(kOwnPrefix) &&
          message.address.find('/', kOwnPrefix.size()) != std::string::npos)
        message.address.insert(kOwnPrefix.size(), processor_.listeners()[listener] + "/");
    }
    if (message.address.starts_with("/adm/") && !message.has_arguments()) {
      if (answers.size() >= kMostAnswers) return;
      for (OscMessage& found : answer(message.address, listener)) {
        found.address.insert(0, address, 0, address.size() - message.address.size());
        answers.push_back(std::move(found));
        reception = Reception::taken;
      }
    } else {
      reception = trackers_[listener].take(message);
      if (reception == Reception::taken) return count_pose(address, listener);
      if (reception == Reception::unknown) reception = take_object(message);
      if (reception == Reception::unknown) reception = take_command(message, listener);
      if (reception == Reception::unknown) cause += advice_on(message);
    }
  } catch (const UserError& error) {
    cause = error.what();
  }
  if (reception == Reception::taken) {
    ++status_.controls;
  } else if (reception == Reception::malformed || !message.readable) {
    ++status_.malformed;
    complain(address, fmt::format("dropping messages with the wrong arguments: {}",
                                  message.readable
                                      ? counted(std::ssize(message.numbers), "number") + " and " +
                                            counted(std::ssize(message.texts), "string")
                                      : "not all are finite numbers or text"));
  } else {
    ++status_.refused;
    complain(address, cause);
  }
}

std::vector<OscMessage> RemoteControl::answer(const std::string& address, int listener) {
  constexpr std::string_view kHeadPrefix = "/adm/lis/";
  if (!address.starts_with(kHeadPrefix)) {
    objects_->assume(desk_.objects());
    return objects_->answer(address);
  }
  const TrackerOptions& options = trackers_[listener].options();
  const Pose pose = trackers_[listener].pose();
  const YawPitchRoll angles = pose.orientation.angles();
  const Vec3 at = (1 / options.adm_metres) *
                  to_adm_axes(pose.position.value_or(options.origin) - options.origin);
  std::vector<OscMessage> answers{{"/adm/lis/ypr", {angles.yaw, angles.pitch, angles.roll}},
                                  {"/adm/lis/xyz", {at.x, at.y, at.z}}};
  std::erase_if(answers, [&](const OscMessage& each) {
    return !osc_matches(address.substr(kHeadPrefix.size()),
                        each.address.substr(kHeadPrefix.size()));
  });
  return answers;
}

Reception RemoteControl::take_object(const OscMessage& message) {
  if (!message.address.starts_with("/adm/")) return Reception::unknown;
  const Objects before = desk_.objects();
  objects_->assume(before);
  const Reception reception = objects_->take(message);
  desk_.steer(before, objects_->objects());
  return reception;
}

Reception RemoteControl::take_command(const OscMessage& message, int listener) {
  if (!message.address.starts_with(kOwnPrefix)) return Reception::unknown;
  std::string path = message.address.substr(kOwnPrefix.size());
  if (!message.readable) return Reception::malformed;
  if (path == "mute") {
    if (message.numbers.size() != 1 || !message.texts.empty()) return Reception::malformed;
    desk_.mute(message.numbers[0] != 0);
    return Reception::taken;
  }
  if (trackers_[listener].take_recentre(message)) return Reception::taken;
  std::ranges::replace(path, '/', '.');
  if (path.find('.') == std::string::npos)
    return commands_ ? commands_(path, message) : Reception::unknown;
  if (message.numbers.size() + message.texts.size() != 1) return Reception::malformed;
  desk_.set({{path, message.texts.empty() ? fmt::format("{:.7g}", message.numbers[0])
                                          : message.texts[0]}});
  return Reception::taken;
}

void RemoteControl::count_pose(const std::string& sender, int listener) {
  Tracking& tracking = status_.listeners[listener];
  tracking.sender = printable(sender);
  tracking.arriving = trackers_[listener].arriving();
  ++tracking.poses;
  last_poses_[listener] = Clock::now();
  if (std::exchange(tracking.silent, false)) warn_(tracker_of(listener) + " is back");
}

double RemoteControl::adm_metres(int object) const {
  const std::lock_guard lock(mutex_);
  return objects_->metres(object);
}

void RemoteControl::pass_commands_to(Commands commands) {
  const std::lock_guard lock(mutex_);
  commands_ = std::move(commands);
}

void RemoteControl::publish() {
  for (int listener = 0; listener < std::ssize(trackers_); ++listener)
    processor_.set_pose(status_.listeners[listener].pose = trackers_[listener].pose(), listener);
}

std::string RemoteControl::tracker_of(int listener) const {
  const std::string& name = processor_.listeners()[listener];
  return name.empty() ? "the tracker" : name + "'s tracker";
}

void RemoteControl::watch_for_silence() {
  const std::lock_guard lock(mutex_);
  for (int listener = 0; listener < std::ssize(trackers_); ++listener) {
    Tracking& tracking = status_.listeners[listener];
    if (tracking.poses == 0 || tracking.silent || Clock::now() - last_poses_[listener] < kSilence)
      continue;
    tracking.silent = true;
    ++tracking.silences;
    warn_(tracker_of(listener) + " has gone silent; holding its last pose");
  }
}

void RemoteControl::complain(const std::string& address, const std::string& cause) {
  status_.complaint = printable(address + ": " + cause);
  if (complained_of_.size() < kMostComplaints && complained_of_.insert(address).second)
    warn_(status_.complaint);
}

}  // namespace earfield
