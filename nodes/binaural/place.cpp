// Says where each channel's sound is, and moves it along its path. The samples pass unchanged.

#include "engine/graph/node.h"

namespace earfield {
namespace {

Parameters parameters() {
  return {
      {.name = "directions",
       .form = Form::directions,
       .help = "A direction for each channel. With no places given, sources stay where they are, "
               "one channel is in front, and two are at 30 and -30 degrees."},
      {.name = "positions",
       .form = Form::points,
       .help = "A position for each channel, which the listener can walk round."},
      {.name = "paths",
       .form = Form::paths,
       .help = "A path for each channel, followed in straight lines and held at both ends."},
  };
}

std::vector<Path> still_paths(const std::vector<Vec3>& vectors, Place::Kind kind) {
  std::vector<Path> paths;
  paths.reserve(vectors.size());
  for (const Vec3 vector : vectors) paths.push_back(Path::still({kind, vector}));
  return paths;
}

std::vector<Path> given_paths(const Setup& setup) {
  const std::string given = setup.args.one_of({"directions", "positions", "paths"});
  if (given.empty()) {
    const int channels = setup.in[0].size();
    if (setup.in[0].has_places()) return {};
    if (channels == 1) return still_paths({kFront}, Place::Kind::direction);
    if (channels == 2) return still_paths({direction(30), direction(-30)}, Place::Kind::direction);
    setup.args.refuse(
        fmt::format("it does not know where {} are; set 'directions' to [[azimuth, elevation], "
                    "...], a pair for each",
                    counted(channels, "channel")));
  }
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

class PlaceSources final : public Node {
 public:
  void prepare(Setup& setup) override {
    paths_ = given_paths(setup);
    for (std::size_t c = 0; c < paths_.size(); ++c) {
      Channel& channel = setup.out[0].channels[c] = Channel::source(paths_[c].at(0));
      channel.track =
          tracks_.emplace_back(std::make_shared<Track>(channel.place, setup.ticks_in_flight));
    }
    tick_seconds_ = setup.tick / setup.rate;
    latency_seconds_ = setup.input_latency / setup.rate;
  }

  void process(const Tick& tick) noexcept override {
    const double seconds = static_cast<double>(tick.index) * tick_seconds_ - latency_seconds_;
    for (std::size_t c = 0; c < paths_.size(); ++c) {
      if (paths_[c].points.moves()) tracks_[c]->publish(tick.index, paths_[c].at(seconds));
    }
    copy(tick.in[0], tick.out[0]);
  }

 private:
  std::vector<Path> paths_;
  std::vector<std::shared_ptr<Track>> tracks_;
  double tick_seconds_ = 0;
  double latency_seconds_ = 0;
};

}  // namespace

NodeType place_type() {
  return {.name = "place",
          .summary = "Makes each channel a source in a direction, at a position or on a path.",
          .inputs = {{"in", {Domain::time}}},
          .outputs = {{"out", {Domain::time}, "Sources."}},
          .parameters = parameters(),
          .make = make_node<PlaceSources>};
}

}  // namespace earfield
