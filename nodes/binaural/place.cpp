// Says where each channel's sound is, and moves it along its path or as a remote control asks.

#include "engine/graph/channel_labels.h"
#include "engine/graph/node.h"
#include "engine/io/paths_file.h"
#include "engine/io/places_file.h"
#include "faust/kernels.h"

namespace earfield {
namespace {

Parameters place_parameters() {
  return {
      {.name = "directions",
       .form = Form::directions,
       .help = "A direction for each channel. With no places given, sources stay where they are, a "
               "file's channel mask is followed, one channel is in front, and two are at 30 and "
               "-30 degrees."},
      {.name = "positions",
       .form = Form::points,
       .help = "A position for each channel, which the listener can walk round."},
      {.name = "paths",
       .form = Form::paths,
       .help = "A path for each channel, followed in straight lines and held at both ends."},
      {.name = "layout",
       .form = Form::text,
       .help = "The loudspeakers that the channels are for: `5.1`, `7.1.4` and the like in WAV's "
               "order, or their names as in `FL+FC+FR`."},
      {.name = "lfe",
       .measure = Measure::level,
       .preset = "0dB",
       .least = -120,
       .most = 10,
       .help = "The gain of a layout's LFE channel; a cinema gives it 10 dB."},
      {.name = "file",
       .form = Form::file,
       .help = "The `.yaml` of places, or the `.csv` of paths, that was written with the sound."},
      {.name = "stored",
       .form = Form::flag,
       .preset = "false",
       .help = "With no places given, reads them from such a file beside the input."},
      {.name = "mute", .form = Form::channels, .help = "Sources that are not heard."},
      {.name = "solo",
       .form = Form::integer,
       .preset = "0",
       .least = 0,
       .most = kMostChannels,
       .live = true,
       .help = "The only source that is heard; 0 for all."},
      {.name = "object",
       .form = Form::integer,
       .preset = "1",
       .least = 0,
       .most = 128,
       .help = "The ADM-OSC object that steers the first channel on a live rig; the next steers "
               "the next. 0 for none."},
  };
}

std::vector<Path> still_paths(const std::vector<Vec3>& vectors, Place::Kind kind) {
  std::vector<Path> paths;
  paths.reserve(vectors.size());
  for (const Vec3 vector : vectors) paths.push_back(Path::still({kind, vector}));
  return paths;
}

/// A talker who was never found has a channel but no path.
std::vector<Path> tracked_paths(const Setup& setup, const File& file) {
  std::vector<Path> paths = read_paths(file, setup.warn);
  if (const int count = static_cast<int>(paths.size()); count > setup.in[0].size())
    setup.require_channels(count, "file",
                           fmt::format("{} has {}", file.name(), counted(count, "source")));
  if (const auto unplaced = setup.in[0].size() - std::ssize(paths); unplaced > 0)
    setup.warn(fmt::format("{} has no path for the last {}, taken to be in front", file.name(),
                           counted(unplaced, "channel")));
  paths.resize(setup.in[0].size(), Path::still({}));
  return paths;
}

/// That of the input's places, unless it has paths. A table beside it may also be anything else.
std::filesystem::path file_beside(const Setup& setup) {
  const File places(setup.args.resources(), places_beside(setup.recording.file));
  const File paths(setup.args.resources(), paths_beside(setup.recording.file));
  if (!paths.exists()) return places.path();
  if (!places.exists()) return paths.path();
  if (holds_paths(paths))
    setup.args.refuse(
        "stored",
        fmt::format(
            "both {} and {} lie beside the sound; name one, in slp-render with --set places=FILE",
            places.name(), paths.name()));
  return places.path();
}

std::vector<Path> stored_paths(Setup& setup) {
  const Arguments& args = setup.args;
  if (!args.has("file") && (setup.recording.file.empty() || setup.recording.file == "-"))
    args.refuse("stored",
                "there is no input file for the places to lie beside; name theirs, in slp-render "
                "with --set places=FILE");
  const File file(args.resources(), args.has("file") ? args.file("file") : file_beside(setup));
  if (!file.exists())
    args.refuse(
        "stored",
        fmt::format("{} is missing; 'slp-encode' writes it beside the sound, and 'talkers' a .csv",
                    file.name()));
  if (has_extension(file.path(), ".csv")) return tracked_paths(setup, file);
  const StoredPlaces stored = StoredPlaces::read(file);
  const int count = static_cast<int>(stored.places.size());
  setup.require_channels(count, "file",
                         fmt::format("{} has {}", file.name(), counted(count, "place")));
  setup.out[0].seat = stored.seat;
  std::vector<Path> paths(count);
  std::ranges::transform(stored.places, paths.begin(), Path::still);
  return paths;
}

std::string source_of_places(const Arguments& args) {
  const std::string given = args.one_of({"directions", "positions", "paths", "layout", "file"});
  return given.empty() && args.flag("stored") ? "file" : given;
}

/// The loudspeakers that the channels are for; none if they are placed in another way.
Names chosen_speakers(const Setup& setup) {
  const Stream& in = setup.in[0];
  const std::string given = source_of_places(setup.args);
  if (given == "layout") {
    Names speakers;
    try {
      speakers = speakers_in_layout(setup.args.text("layout"));
    } catch (const UserError& error) {
      setup.args.refuse("layout", error.what());
    }
    setup.require_channels(
        static_cast<int>(speakers.size()), "layout",
        fmt::format("the layout has {}: {}", speakers.size(), joined(speakers, " ")));
    if (const auto own = speaker_directions(in.labels());
        own.size() > 2 && own != speaker_directions(speakers))
      setup.warn(setup.args.locate("layout",
                                   fmt::format("the input says that it is {}, but is taken as {}",
                                               joined(in.labels(), " "), joined(speakers, " "))));
    return speakers;
  }
  if (!given.empty() || in.has_places()) return {};
  // Many programs mark a mono file as the left channel.
  if (in.size() == 1) return {"FC"};
  if (!speaker_directions(in.labels()).empty()) return in.labels();
  if (in.size() == 2) return speakers_in_layout("stereo");
  if (AmbisonicChannels::among(in.labels()))
    setup.args.refuse(fmt::format(
        "{} gives Ambisonics, which are not sources; 'array-binaural' plays those", setup.feed));
  setup.args.refuse(fmt::format(
      "it does not know where {} are; set 'directions' to [[azimuth, elevation], ...], a "
      "pair for each, or 'layout' to one such as 5.1",
      counted(in.size(), "channel")));
}

std::vector<Path> given_paths(Setup& setup) {
  const std::string given = source_of_places(setup.args);
  if (given == "file") return stored_paths(setup);
  if (given.empty()) return {};
  const Argument& argument = setup.args[given];
  auto paths = given == "paths"
                   ? argument.paths
                   : still_paths(argument.vectors, given == "positions" ? Place::Kind::position
                                                                        : Place::Kind::direction);
  const int count = static_cast<int>(paths.size());
  setup.require_channels(count, given,
                         fmt::format("'{}' has {}; give one for each channel", given, count));
  return paths;
}

std::size_t course_of(const Path& path) {
  std::size_t course = 0;
  if (!path.points.moves()) return course;
  for (const auto& [seconds, point] : path.points.keys()) {
    for (const double number : {seconds, point.x, point.y, point.z})
      course = 31 * course + std::hash<double>()(number);
  }
  return course;
}

/// A source keeps its kind: a direction takes no distance.
Place steered(Place place, const ObjectControl& object, Vec3 origin) {
  if (!object.azimuth_degrees && !object.elevation_degrees && !object.distance) return place;
  const Vec3 own = place.seen_from(origin);
  const Vec3 towards = direction(object.azimuth_degrees.value_or(azimuth_degrees(own)),
                                 object.elevation_degrees.value_or(elevation_degrees(own)));
  return {place.kind,
          place.is_position() ? origin + object.distance.value_or(norm(own)) * towards : towards};
}

class PlaceSources final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    const Names speakers = chosen_speakers(setup);
    paths_ = speakers.empty() ? given_paths(setup)
                              : still_paths(speaker_directions(speakers), Place::Kind::direction);
    gains_.assign(setup.in[0].size(), 1);
    for (std::size_t c = 0; c < paths_.size(); ++c) {
      Channel& channel = setup.out[0].channels[c] =
          Channel::source(starts_.emplace_back(paths_[c].at(0)));
      channel.track = tracks_.emplace_back(setup.make_track(channel.place));
      tracks_.back()->course.path = course_of(paths_[c]);
      if (!speakers.empty()) channel.label = speakers[c];
      if (is_lfe(channel.label)) gains_[c] = amplitude_of(setup.args.number("lfe"));
    }
    if (!paths_.empty()) setup.out[0].mount = nullptr;
    first_object_ = setup.args.integer("object");
    for (int c = 0; first_object_ > 0 && c < std::ssize(paths_); ++c) {
      setup.scenery.objects.push_back(
          {first_object_ + c, [path = std::make_shared<Path>(paths_[c]), seconds = seconds_] {
             return path->at(*seconds);
           }});
    }
    if (setup.args.has("mute")) muted_ = setup.pick("mute", setup.in[0].size());
    solo_ = setup.live("solo");
    if (solo_.get() > setup.in[0].size())
      setup.args.refuse("solo", fmt::format("there is no source {}", solo_.get()));
    glides_.assign(setup.in[0].size(), Glide(setup.frames_per_second(setup.in[0])));
    fade_ = setup.fade_within_frame(setup.in[0]);
    tick_seconds_ = setup.tick / setup.rate;
    latency_seconds_ = setup.input_latency / setup.rate;
    return kInstant;
  }

  void process(const Tick& tick) noexcept override {
    const double seconds = static_cast<double>(tick.index) * tick_seconds_ - latency_seconds_ +
                           tick.controls.clock_offset;
    seconds_->store(seconds, std::memory_order_relaxed);
    const int solo = static_cast<int>(solo_.get());
    for (int c = 0; c < tick.in[0].count; ++c) {
      const bool has_object =
          first_object_ > 0 && first_object_ + c <= std::ssize(tick.controls.objects);
      const ObjectControl object =
          has_object ? tick.controls.objects[first_object_ + c - 1] : ObjectControl{};
      if (!paths_.empty()) {
        const Place own = paths_[c].points.moves() ? paths_[c].at(seconds) : starts_[c];
        tracks_[c]->publish(tick.index, steered(own, object, tick.controls.origin));
      }
      const bool silent =
          solo > 0 ? solo != c + 1 : object.muted || std::ranges::count(muted_, c) > 0;
      const auto [from, to] = glides_[c].towards(silent ? 0 : gains_[c] * object.gain);
      kernels().ramp(tick.in[0][c], from, to, fade_.data(), tick.out[0][c], tick.in[0].width);
    }
  }

 private:
  std::vector<Path> paths_;
  std::vector<std::shared_ptr<Track>> tracks_;
  std::vector<Place> starts_;
  int first_object_ = 0;
  /// The time on the paths, for remote controls that ask where a source is.
  std::shared_ptr<std::atomic<double>> seconds_ = std::make_shared<std::atomic<double>>(0);
  std::vector<double> gains_;
  std::vector<int> muted_;
  Live solo_;
  std::vector<Glide> glides_;
  Floats fade_;
  double tick_seconds_ = 0;
  double latency_seconds_ = 0;
};

}  // namespace

NodeType place_type() {
  return {.name = "place",
          .summary = "Makes each channel a source in a direction, at a position or on a path.",
          .inputs = {{"in", {Domain::time}}},
          .outputs = {{"out", {Domain::time}, "Sources."}},
          .parameters = place_parameters(),
          .factory = factory_of<PlaceSources>(),
          .terms = {"pan", "position", "trajectory", "object", "surround", "channel mask"}};
}

}  // namespace earfield
