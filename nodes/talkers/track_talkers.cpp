// Finds, counts and follows the sources in a direction map.

#include "engine/dsp/row_algebra.h"
#include "engine/graph/node.h"
#include "nodes/field/direction_weights.h"
#include "nodes/talkers/frame_tracker.h"
#include "nodes/talkers/shared_sighting.h"
#include "nodes/talkers/talker_history.h"

namespace earfield {
namespace {

constexpr int kMostCounted = 12;
constexpr int kUsualTalkers = 4;
/// The sound within this of a talker counts towards its power.
constexpr double kOwnDegrees = 15;

Parameters track_talkers_parameters() {
  return {{.name = "sources",
           .form = Form::integer,
           .least = 1,
           .most = 32,
           .help = "The most talkers. One more takes the channel of whoever has been silent "
                   "longest. Unset, a learning pass counts them, and online learning takes 4."},
          {.name = "learning",
           .form = Form::choice,
           .preset = "auto",
           .choices = {"online", "auto"},
           .help = "Auto goes through a file beforehand, so that the paths are smooth and no "
                   "talker's first word is missed."},
          {.name = "alarm",
           .form = Form::flag,
           .preset = "true",
           .help = "Whether to say so when a talker finds no channel."},
          {.name = "object",
           .form = Form::integer,
           .preset = "0",
           .least = 0,
           .most = 96,
           .help = "The ADM-OSC object that tells where the first talker is; the next tells of the "
                   "next. 0 for none."}};
}

/// -1 if none is within `reach` degrees.
int nearest_talker(std::span<const Sighting> talkers, Vec3 direction, double reach) {
  int nearest = -1;
  double least = radians(reach) * radians(reach);
  for (int c = 0; c < std::ssize(talkers); ++c) {
    const double chord = squared_tall_chord(talkers[c].direction, direction);
    if (talkers[c].presence == Presence::absent || chord >= least) continue;
    least = chord;
    nearest = c;
  }
  return nearest;
}

TalkerHistory track_whole(const Setup& setup) {
  const bool counts = !setup.args.has("sources");
  const int channels = counts ? kMostCounted : setup.args.integer("sources");
  FrameTracker frames(setup, channels);
  TalkerHistory history(channels, FrameTracker::step_seconds(setup));
  setup.preview([&](ConstRows map) {
    if (frames.add(map)) history.add(frames.tracker());
    return true;
  });
  history.revise();
  const int found = history.count();
  if (counts) history.keep(std::max(found, 1));
  if (found == 0) {
    setup.warn("no talker was found, so the output is silent");
  } else if (counts) {
    setup.warn(
        fmt::format("it counted {}; if that is wrong, set 'sources'", counted(found, "talker")));
  } else if (found < channels) {
    setup.warn(fmt::format("it found {}, not {}; the other channels are silent",
                           counted(found, "talker"), channels));
  }
  return history;
}

struct Overflow {
  std::vector<Alarm> alarms(int channels) const {
    if (!ever) return {};
    return {
        {"TOO MANY TALKERS",
         fmt::format(
             "there were more talkers at once than the {}, and one was left out; raise 'sources'",
             counted(channels, "channel")),
         now}};
  }

  std::atomic<bool> now = false;
  std::atomic<bool> ever = false;
};

class TrackTalkers final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    const Arguments& args = setup.args;
    directions_ = model_of_map(setup, 0)->folded_grid();
    int count = args.has("sources") ? args.integer("sources") : kUsualTalkers;
    if (args.text("learning") == "auto" && setup.recording.open) {
      history_ = setup.learn([&] { return track_whole(setup); });
      count = history_->channels();
    } else {
      online_.emplace(setup, count);
    }
    if (args.flag("alarm")) setup.alarms = std::bind_front(&Overflow::alarms, overflow_, count);
    overflow_->ever = history_ && history_->overflowed();
    sightings_.resize(count);
    step_frames_ = FrameTracker::step_frames(setup);
    frame_ticks_ = setup.ticks_in_frame(setup.in[0]);
    setup.out[0].channels.clear();
    for (int c = 0; c < count; ++c) add_channel(setup, c);
    return {.latency = 0, .warm_up = online_ ? static_cast<int>(setup.rate) : 0};
  }

  void process(const Tick& tick) noexcept override {
    if (online_ && online_->add(tick.in[0])) {
      overflow_->now = online_->tracker().overflows();
      if (overflow_->now) overflow_->ever = true;
    }
    // A step's bearings are of its middle.
    const double step = (static_cast<double>(frame_++) + 0.5) / step_frames_ - 0.5;
    for (int c = 0; c < std::ssize(talkers_); ++c) {
      const Sighting now = sightings_[c] =
          online_ ? online_->tracker().sighting(c) : history_->at(c, step);
      talkers_[c].track->publish(tick.index, {Place::Kind::direction, now.direction}, frame_ticks_);
      talkers_[c].presence->publish(tick.index, now.presence, frame_ticks_);
      talkers_[c].shared->set(now);
    }
    tick.out[0].clear();
    for (int q = 0; q < std::ssize(directions_); ++q) {
      if (const int c = nearest_talker(sightings_, directions_[q], kOwnDegrees); c >= 0)
        add_scaled(tick.in[0][q], 1, tick.out[0][c], tick.in[0].width);
    }
  }

 private:
  struct Talker {
    std::shared_ptr<Track> track;
    std::shared_ptr<TickLog<Presence>> presence;
    std::shared_ptr<SharedSighting> shared = std::make_shared<SharedSighting>();
  };

  void add_channel(Setup& setup, int c) {
    const Sighting first = history_ ? history_->at(c, 0) : Sighting();
    Channel& channel = setup.out[0].channels.emplace_back(Channel::source(
        {Place::Kind::direction, history_ ? history_->usual_direction(c) : kFront}));
    const Talker& talker =
        talkers_.emplace_back(Talker{setup.make_track({Place::Kind::direction, first.direction}),
                                     setup.make_log<TickLog<Presence>>(first.presence)});
    talker.track->course.path = std::hash<std::string>()(setup.name) + c;
    channel.located = true;
    channel.track = talker.track;
    channel.presence = talker.presence;
    setup.scenery.talkers.push_back(SharedSighting::object(talker.shared, c + 1));
    if (const int object = setup.args.integer("object"); object > 0)
      setup.scenery.objects.push_back(SharedSighting::object(talker.shared, object + c));
  }

  std::shared_ptr<Overflow> overflow_ = std::make_shared<Overflow>();
  std::optional<FrameTracker> online_;
  std::optional<TalkerHistory> history_;
  std::vector<Vec3> directions_;
  std::vector<Talker> talkers_;
  std::vector<Sighting> sightings_;
  std::int64_t frame_ = 0;
  int step_frames_ = 1;
  int frame_ticks_ = 0;
};

}  // namespace

NodeType track_talkers_type() {
  return {.name = "track-talkers",
          .summary = "Finds, counts and follows moving sources in a direction map.",
          .inputs = {{"in", {Domain::bands}, "A direction map."}},
          .outputs = {{"out", {Domain::bands}, "Each talker's power, with its path."}},
          .parameters = track_talkers_parameters(),
          .factory = factory_of<TrackTalkers>(),
          .terms = {"sound source tracking", "SST", "DOA", "Kalman filter", "source counting",
                    "diarisation"}};
}

}  // namespace earfield
