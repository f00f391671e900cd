#include "tools/lab/simulation/scene.h"

#include "engine/graph/document.h"
#include "engine/io/array_file.h"
#include "engine/io/motion_file.h"
#include "engine/io/sound_file.h"
#include "nodes/binaural/hrtf_choice.h"
#include "tools/lab/simulation/dry_signal.h"
#include "tools/lab/simulation/variation.h"

namespace earfield {
namespace {

constexpr double kMostSamples = 1 << 29;
constexpr double kFarthestMetres = 1000;
constexpr double kClosestMetres = 0.01;
constexpr int kHighestMovingOrder = 10;

const Parameters& scene_parameters() {
  static const Parameters parameters =
      hrtf_parameters() +
      Parameters{{.name = "about", .form = Form::text},
                 {.name = "rate",
                  .form = Form::integer,
                  .measure = Measure::frequency,
                  .preset = "48000",
                  .least = 8000,
                  .most = 192000},
                 {.name = "duration", .measure = Measure::duration, .least = 0.001, .most = 3600},
                 {.name = "seed", .form = Form::integer, .preset = "1", .least = 0, .most = 1e9},
                 {.name = "speed_of_sound",
                  .measure = Measure::speed,
                  .preset = "343",
                  .least = 100,
                  .most = 2000},
                 {.name = "array", .form = Form::file, .preset = "circle-6", .shelf = &kArrays},
                 {.name = "position", .form = Form::point, .preset = "[0, 0, 0]"},
                 {.name = "snr", .measure = Measure::level, .least = -40, .most = 200},
                 {.name = "room", .form = Form::section},
                 {.name = "errors", .form = Form::section},
                 {.name = "shuffle", .measure = Measure::angle, .least = 0, .most = 360},
                 {.name = "head", .form = Form::matrix},
                 {.name = "pose", .form = Form::file},
                 {.name = "sources", .form = Form::section, .required = true}};
  return parameters;
}

const Parameters& room_parameters() {
  static const Parameters parameters{
      {.name = "size", .form = Form::point, .required = true},
      {.name = "reflection", .form = Form::numbers, .preset = "0.5", .least = -1, .most = 1},
      {.name = "order", .form = Form::integer, .preset = "3", .least = 0, .most = 40}};
  return parameters;
}

const Parameters& source_parameters() {
  static const Parameters parameters = [] {
    Parameters all = dry_signal_parameters();
    all.insert(all.end(), {{.name = "direction", .form = Form::direction},
                           {.name = "position", .form = Form::point},
                           {.name = "path", .form = Form::path},
                           {.name = "response", .form = Form::file},
                           {.name = "noise", .form = Form::flag, .preset = "false"},
                           {.name = "distance",
                            .measure = Measure::length,
                            .least = kClosestMetres,
                            .most = kFarthestMetres}});
    return all;
  }();
  return parameters;
}

std::string text_of(Vec3 point) {
  return fmt::format("[{:.4g}, {:.4g}, {:.4g}]", point.x, point.y, point.z);
}

class SceneReader {
 public:
  SceneReader(const Value& document, const Stock& stock, const Warn& warn)
      : context_{&stock, rate_of(document, stock), warn},
        args_(scene_parameters(), document, "the scene", context_),
        names_array_(document.find("array") != nullptr) {}

  Scene read() {
    scene_.rate = args_.integer("rate");
    scene_.speed_of_sound = args_.number("speed_of_sound");
    scene_.seed = args_.integer("seed");
    if (args_.has("snr")) scene_.snr_decibels = args_.number("snr");
    note_files(args_);
    read_room();
    read_array_and_head();
    read_sources();
    draw_errors(Arguments(error_parameters(), args_["errors"].value, "the errors", context_),
                scene_);
    scene_.hrirs = chosen_hrirs(args_, scene_.rate);
    return std::move(scene_);
  }

 private:
  /// Read ahead of the rest, in which durations may be written in samples.
  static double rate_of(const Value& document, const Stock& stock) {
    Value rate_alone;
    if (const Value* rate = document.find("rate")) rate_alone.set("rate", *rate);
    const Parameters declared{*std::ranges::find(scene_parameters(), "rate", &Parameter::name)};
    return Arguments(declared, rate_alone, "the scene", {&stock, 1}).number("rate");
  }

  void note_files(const Arguments& args) {
    for (const Argument& argument : args.all())
      scene_.files.insert(scene_.files.end(), argument.files.begin(), argument.files.end());
  }

  void read_room() {
    if (!args_.has("room")) return;
    const Arguments args(room_parameters(), args_["room"].value, "the room", context_);
    scene_.room = Shoebox{args.vector("size"), {}};
    const auto [x, y, z] = scene_.room->size;
    if (std::min({x, y, z}) < 0.1 || std::max({x, y, z}) > 200)
      args.refuse("size", "each side must be from 0.1 to 200 m");
    std::ranges::copy(args.one_each("reflection", 6, "wall"), scene_.room->reflection.begin());
    scene_.order = args.integer("order");
  }

  void require_inside(const Arguments& args, std::string_view key, const std::string& what,
                      Vec3 point, std::string_view hint = "") const {
    if (scene_.room && !scene_.room->contains(point)) {
      args.refuse(
          key, fmt::format("{} is at {}, outside the room, which runs from [0, 0, 0] to {}{}", what,
                           text_of(point), text_of(scene_.room->size), hint));
    }
  }

  void read_array_and_head() {
    scene_.microphones = describe_array(args_, context_.warn).microphones;
    for (Microphone& microphone : scene_.microphones) {
      microphone.position = microphone.position + args_.vector("position");
      require_inside(args_, "position", "a microphone", microphone.position,
                     "; set the array's 'position'");
    }
    centre_ = MicArray(scene_.microphones).centre();

    const std::string given = args_.one_of({"head", "pose"});
    PoseLog poses =
        given == "pose" ? read_poses(File::named(args_, "pose"), context_.warn) : head_rows();
    if (poses.keys().empty()) poses.add(0, {});
    for (auto [seconds, pose] : poses.keys()) {
      pose.position = pose.position.value_or(centre_);
      require_inside(args_, given, "the head", *pose.position);
      if (norm(*pose.position - centre_) > kFarthestMetres)
        args_.refuse(given, fmt::format("the head is over {} m from the array", kFarthestMetres));
      scene_.poses.add(seconds, pose);
    }
  }

  PoseLog head_rows() const {
    PoseLog poses;
    const Argument& head = args_["head"];
    if (head.numbers.empty()) return poses;
    const std::size_t width = head.value.items[0].items.size();
    if (width != 2 && width != 4 && width != 7)
      args_.refuse("head",
                   "a row of 'head' is [time, yaw], [time, yaw, pitch, roll] or those and x, y, z");
    for (std::size_t first = 0; first < head.numbers.size(); first += width) {
      std::array<double, 7> row{};
      std::copy_n(&head.numbers[first], width, row.begin());
      if (first > 0 && row[0] < poses.keys().back().seconds)
        args_.refuse("head", "times must not go backwards");
      poses.add(row[0], {Rotation::from({row[1], row[2], row[3]}),
                         width == 7 ? std::optional(Vec3{row[4], row[5], row[6]}) : std::nullopt});
    }
    return poses;
  }

  void read_sources() {
    const Value& sources = args_["sources"].value;
    if (sources.keys.empty() || sources.keys.size() > kMostChannels) {
      args_.refuse("sources", fmt::format("'sources' maps 1 to {} names to sources, such as "
                                          "'talker: {{file: speech.wav, direction: [30, 0]}}'",
                                          kMostChannels));
    }
    std::vector<DrySignal> signals;
    std::vector<bool> loops;
    double seconds = 0;
    for (std::size_t i = 0; i < sources.keys.size(); ++i) {
      check_name(sources.keys[i]);
      const Arguments args(source_parameters(), sources.items[i],
                           fmt::format("source '{}'", sources.keys[i].text), context_);
      note_files(args);
      scene_.sources.push_back(place_source(sources.keys[i].text, args));
      scene_.sources.back().noise = args.flag("noise");
      if (args.has("response")) read_response(args);
      loops.push_back(args.flag("loop"));
      seconds =
          std::max(seconds, signals.emplace_back(args, scene_.rate, context_.warn).end_seconds());
    }
    if (args_.has("duration")) seconds = args_.number("duration");
    if (seconds == 0) args_.refuse("no source is a file, so it needs a 'duration'");
    const double samples =
        seconds * scene_.rate *
        static_cast<double>((signals.size() + 1) * (scene_.microphones.size() + 3));
    if (samples > kMostSamples) {
      args_.refuse(
          "duration",
          fmt::format("it needs {:.1f} GB, and the limit is 2.1; shorten it, or use fewer sources",
                      4e-9 * samples));
    }
    scene_.dry = RowBuffer(static_cast<int>(signals.size()),
                           static_cast<int>(std::lround(seconds * scene_.rate)));
    for (int s = 0; s < scene_.dry.count(); ++s) {
      signals[s].fill(scene_.dry.row(s), scene_.seed * kMostChannels + s + 1);
      if (args_.has("shuffle")) shuffle_source(s, args_.number("shuffle"), loops[s], scene_);
      check_route(sources.items[s].where, scene_.sources[s], seconds);
    }
  }

  void read_response(const Arguments& args) {
    SceneSource& source = scene_.sources.back();
    source.response = read_responses(File::named(args, "response"), scene_.rate);
    if (!names_array_ && scene_.sources.size() == 1)
      scene_.microphones.assign(source.response.count(), {});
    if (source.response.count() != std::ssize(scene_.microphones)) {
      args.refuse("response", fmt::format("its response has {}, and the scene has {}",
                                          counted(source.response.count(), "channel"),
                                          counted(std::ssize(scene_.microphones), "microphone")));
    }
  }

  SceneSource place_source(const std::string& name, const Arguments& args) const {
    const std::string given = args.one_of({"direction", "position", "path"});
    if (given.empty() && args.has("response")) return {.name = name};
    if (given.empty())
      args.refuse("it needs a 'direction', a 'position', a 'path' or a 'response'");
    const Place::Kind kind = given == "position" ? Place::Kind::position : Place::Kind::direction;
    SceneSource source{
        name,
        given == "path" ? args["path"].paths[0] : Path::still({kind, args.vector(given)}),
        {},
        centre_};
    if (args.has("distance")) {
      if (source.at(0).is_position())
        args.refuse("distance", "'distance' goes with directions, not with positions");
      source.distance = args.number("distance");
    }
    if (scene_.room && !source.at(0).is_position())
      args.refuse(given, "in a room a direction needs a 'distance'");
    if ((source.path.points.moves() || scene_.poses.moves()) &&
        scene_.order > kHighestMovingOrder) {
      args.refuse(fmt::format("with a moving source or head the room's order may be {} at most",
                              kHighestMovingOrder));
    }
    return source;
  }

  void check_route(const Location& where, const SceneSource& source, double seconds) const {
    if (!source.at(0).is_position()) return;
    constexpr double kStep = 0.01;
    for (int step = 0; step <= (source.path.points.moves() ? seconds / kStep : 0); ++step) {
      const Vec3 point = source.at(step * kStep).vector;
      const auto refuse = [&](const std::string& cause) {
        where.refuse(fmt::format("source '{}': at {:g} s it is at {}, {}", source.name,
                                 step * kStep, text_of(point), cause));
      };
      if (scene_.room && !scene_.room->contains(point))
        refuse("outside the room, which runs from [0, 0, 0] to " + text_of(scene_.room->size));
      if (norm(point - centre_) > kFarthestMetres)
        refuse(fmt::format("over {} m from the array", kFarthestMetres));
      if (norm(source.at((step + 1) * kStep).vector - point) > kStep * scene_.speed_of_sound / 2)
        refuse("moving at over half the speed of sound");
      for (const Microphone& microphone : scene_.microphones) {
        if (norm(point - microphone.position) < kClosestMetres) refuse("which is on a microphone");
      }
    }
  }

  ArgumentContext context_;
  Arguments args_;
  bool names_array_;
  Scene scene_;
  Vec3 centre_;
};

void apply(const Override& change, Value& document) {
  Value* parent = &document;
  std::string key = change.key;
  for (std::size_t dot = key.find('.'); dot != std::string::npos; dot = key.find('.')) {
    const std::string part = key.substr(0, dot);
    if (parent->find(part) == nullptr) parent->set(part, {.where = change.value.where});
    parent = parent->find(part);
    if (!parent->is_map() && !parent->is_null())
      change.value.where.refuse(fmt::format("'{}' has no keys within it", part));
    key.erase(0, dot + 1);
  }
  parent->set(key, change.value);
}

}  // namespace

Scene Scene::from(Value document, const Stock& stock, const Overrides& overrides,
                  const Warn& warn) {
  for (const Override& change : overrides) apply(change, document);
  return SceneReader(document, stock, warn).read();
}

Scene Scene::load(const std::string& name, const Stock& stock, const Overrides& overrides,
                  const Warn& warn) {
  const auto path = stock.find(name, &kScenes);
  Scene scene = from(read_versioned(stock.resources(), path, "scene"), stock, overrides, warn);
  scene.files.push_back(path);
  return scene;
}

}  // namespace earfield
