#include "engine/host/live/rig.h"

#include "engine/host/live/rig_wiring.h"

namespace earfield {
namespace {

constexpr std::chrono::milliseconds kWaitInterval{300};

}  // namespace

Rig::Rig(const YamlSource& graph, const Catalogue& catalogue, RigOptions options, Warn warn)
    : options_(std::move(options)), warn_(std::move(warn)) {
  StreamRequest request = negotiate(graph, catalogue);
  if (options_.seconds > 0) last_frame_ = std::llround(options_.seconds * rate());
  if (!options_.play.empty()) file_.emplace(options_.play, rate(), options_.transport, warn_);
  Processor& processor = graph_->processor();
  listeners_ = options_.listeners(processor);
  RemoteOptions remote{.address = options_.address,
                       .reply_port = options_.reply_port,
                       .receiver = options_.receiver};
  for (int listener = 0; listener < std::ssize(listeners_); ++listener) {
    const ListenerOptions& own = listeners_[listener];
    remote.listeners.emplace_back(own.tracking).tracker.origin =
        own.origin.value_or(processor.plan().scenery(listener).seat.value_or(Vec3{}));
    heads_.emplace_back(graph_->player().head(listener).changes());
  }
  remote_.emplace(remote, desk(), warn_);
  input_meters_.emplace(inputs_, rate());
  output_meters_.emplace(processor.output_channels(), rate());
  inspection_feed_ = std::make_unique<SoundFeed>(inputs_, rate());
  if (options_.feeds_input) input_feed_ = std::make_unique<SoundFeed>(inputs_, rate());
  if (options_.feeds_output)
    output_feed_ = std::make_unique<SoundFeed>(processor.output_channels(), rate());
  const auto open = [&] { device_ = std::make_unique<DeviceKeeper>(request, client(), warn_); };
  try {
    insist(open);
  } catch (const DeviceAbsent& absent) {
    request.output.device = do_without_device(absent);
    open();
  }
}

StreamClient Rig::client() {
  return {std::bind_front(&Rig::set_period, this), std::bind_front(&Rig::on_period, this),
          [this] { return graph_->player().latency(); }};
}

DeviceInfo Rig::do_without_device(const DeviceAbsent& absent) const {
  const DeviceWish& wish = options_.devices;
  const bool asks_for_device =
      !wish.api.empty() || !wish.output.empty() || !wish.connect || options_.play.empty();
  if (asks_for_device || !(options_.feeds_input || options_.feeds_output)) throw absent;
  warn_(fmt::format("only browsers will play, since {}", absent.what()));
  return list_devices(kNoSoundSystem)[0];
}

void Rig::insist(const std::function<void()>& attempt) const {
  for (std::string reported;; std::this_thread::sleep_for(kWaitInterval)) {
    try {
      return attempt();
    } catch (const DeviceAbsent& absent) {
      if (!options_.devices.wait) throw;
      if (std::exchange(reported, absent.what()) != absent.what())
        warn_("waiting for the device: " + reported);
    }
  }
}

StreamRequest Rig::negotiate(const YamlSource& graph, const Catalogue& catalogue) {
  PlanRequest wanted{.channels = static_cast<int>(options_.input_map.size()),
                     .lanes = options_.threads,
                     .metered = options_.metered};
  if (!options_.input_map.empty()) wanted.input_name = "--inputs";
  int file_rate = 0;
  if (!options_.play.empty()) {
    const SoundReader file(options_.play);
    wanted.channels = file.channels();
    wanted.recording.file = wanted.input_name = options_.play;
    wanted.recording.labels = file.facts().labels;
    file_rate = file.rate();
  }
  // A mistake in the graph is worth knowing even when there is no device. A wait has no end, so
  // before one the graph is also built.
  if (options_.devices.wait) {
    wanted.rate = options_.rate > 0 ? options_.rate : wanted.rate;
    LiveGraph trial(graph, catalogue, wanted, options_.player, ignore_warning);
    wire(trial.processor(), {}, options_.output_map);
  } else {
    Graph::open(graph, catalogue);
  }

  const DeviceChoice devices = choose();
  const DeviceInfo& output = devices.output;
  if (options_.rate == 0)
    options_.rate = std::ranges::count(output.rates, file_rate) > 0 ? file_rate : output.rate;
  if (file_rate != 0 && file_rate != rate())
    warn_(fmt::format("{} is at {} Hz, and is resampled to {}", options_.play, file_rate, rate()));
  wanted.rate = rate();
  if (devices.input && options_.input_map.empty())
    wanted.recording.device_channels = devices.input->channels;
  const auto load = [&] {
    graph_ = std::make_unique<LiveGraph>(graph, catalogue, wanted, options_.player, warn_);
  };
  try {
    load();
  } catch (const WrongChannelCount&) {
    // The graph may pick the microphones itself, ahead of the node that has the array.
    if (std::exchange(wanted.recording.device_channels, 0) == 0) throw;
    load();
  }

  const Processor& processor = graph_->processor();
  inputs_ = processor.input_channels();
  StreamRequest request{
      .input = devices.input ? wire(processor, *devices.input, options_.input_map) : Wiring(),
      .output = wire(processor, output, options_.output_map),
      .rate = rate(),
      .period = options_.period > 0 ? options_.period : usual_period(output.api),
      .connect = options_.devices.connect || output.api != "jack"};
  if (const std::string doubt = monitor_warning(request, options_.devices.input); !doubt.empty())
    warn_(doubt);
  return request;
}

DeviceChoice Rig::choose() const {
  DeviceWish wish = options_.devices;
  wish.needs_input = options_.play.empty();
  wish.picks_inputs = !options_.input_map.empty();
  if (wish.api == kNoSoundSystem && wish.needs_input)
    fail("--api none has no microphones; give it a file with --play");
  DeviceChoice choice;
  try {
    insist([&] { choice = find_devices(wish); });
  } catch (const DeviceAbsent& absent) {
    choice.output = do_without_device(absent);
  }
  return choice;
}

void Rig::set_period(int period) {
  graph_->player().set_period(period);
  if (file_) played_ = RowBuffer(inputs_, period);
}

void Rig::start() {
  ShowFiles files{options_.record, options_.record_input, options_.record_automation};
  for (const ListenerOptions& listener : listeners_) files.poses.push_back(listener.record_pose);
  recorder_.emplace(files, *graph_, heads_, warn_).start(0);
  xrun_offset_ = -device_->link().xruns();
  playing_ = true;
}

void Rig::stop() {
  playing_ = false;
  log_clock();
  if (recorder_) recorder_->finish();
  takes_.stop();
}

void Rig::start_take(const ShowFiles& files) {
  log_clock();
  const auto next_frame = [this] { return frames_ + device_->period(); };
  takes_.start(files, *graph_, heads_, next_frame, warn_);
}

void Rig::stop_take() {
  log_clock();
  takes_.stop();
}

void Rig::change_device(DeviceSide side, const std::string& name, const LiveGraph::Aside& aside) {
  const StreamRequest before = device_->request();
  std::unique_ptr<DeviceKeeper> next;
  std::exception_ptr failure;
  aside([&] {
    const StreamRequest after = rewired(before, side, name);
    device_->close();
    try {
      next = std::make_unique<DeviceKeeper>(after, client(), warn_);
    } catch (const UserError&) {
      failure = std::current_exception();
      next = std::make_unique<DeviceKeeper>(before, client(), warn_, DeviceKeeper::Absence::loss);
    }
  });
  xrun_offset_ = xruns();
  earlier_losses_ = device_losses();
  device_ = std::move(next);
  if (failure) std::rethrow_exception(failure);
}

double Rig::play_seconds() {
  const double lag = static_cast<double>(graph_->player().latency() + device_->latency()) / rate();
  return std::max(file_->seconds() - (file_->playing() ? lag : 0), 0.0);
}

std::int64_t Rig::frames_lost_to_disk() const {
  return (file_ ? file_->missed_frames() : 0) + (recorder_ ? recorder_->dropped_frames() : 0);
}

bool Rig::recording_failed() const { return takes_.failed() || (recorder_ && recorder_->failed()); }

void Rig::set_clock(std::int64_t frame) noexcept {
  const double offset = static_cast<double>(frame - frames_) / rate();
  if (offset == graph_->player().clock_offset()) return;
  graph_->player().set_clock_offset(offset);
  const ClockChange change{frames_, frame};
  clock_changes_.push({&change, 1});
}

void Rig::log_clock() {
  const auto seconds = [this](std::int64_t frame) { return static_cast<double>(frame) / rate(); };
  for (ClockChange change{}; clock_changes_.pop({&change, 1});)
    desk().note({seconds(change.own_frame),
                 {std::string(kClockRow), fmt::format("{:.6f}", seconds(change.file_frame))}});
}

void Rig::on_period(ConstRows in, Rows out) noexcept {
  if (!playing_ || reached_end()) return;
  const auto start = std::chrono::steady_clock::now();
  if (file_) {
    const std::int64_t clock = file_->clock();
    file_->read(played_.rows());
    if (file_->clock() > clock) set_clock(clock);
    in = played_.rows();
  }
  graph_->player().process(in, out);

  const int kept = static_cast<int>(std::min<std::int64_t>(out.width, last_frame_ - frames_));
  recorder_->push(in, out, kept, frames_);
  takes_.push(in, out, kept, frames_);
  input_meters_->add(in);
  output_meters_->add(out);
  inspection_feed_->push(in, kept);
  if (input_feed_) input_feed_->push(in, kept);
  if (output_feed_) output_feed_->push(out, kept);
  frames_ += kept;
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  load_.add(taken.count() * rate() / out.width);
}

}  // namespace earfield
