#include "engine/host/path_recorder.h"
#include "engine/io/sound_file.h"
#include "nodes/talkers/talker_tracker.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::talkers_test {
namespace {

constexpr double kTrackerStep = 0.05;

/// Gives a tracker the bearings of each moment, strongest first.
void show(TalkerTracker& tracker, double seconds,
          const std::function<std::vector<Bearing>(double)>& at) {
  for (int step = 0; step * kTrackerStep < seconds; ++step) tracker.step(at(step * kTrackerStep));
}

double azimuth_of(const TalkerTracker& tracker, int channel) {
  return azimuth_degrees(tracker.sighting(channel).direction);
}

struct Tracked {
  RowBuffer sound;
  std::vector<Path> paths;
  Names warnings;
};

Tracked track(const RowBuffer& microphones, const Names& settings, int threads = 1) {
  Tracked tracked;
  std::optional<PathRecorder> recorder;
  const MemoryRender options{
      .threads = threads,
      .watch = [&](const Plan& plan,
                   std::vector<SoundSink>& sinks) { recorder.emplace(plan, 0).watch(sinks); },
      .warn = [&](const std::string& text) { tracked.warnings.push_back(text); }};
  tracked.sound =
      render_in_memory(stock_graph("talkers", settings), microphones.rows(), 16000, options)[0];
  tracked.paths = recorder->paths();
  return tracked;
}

/// The channel whose path is nearest to this azimuth then.
int channel_at(const Tracked& tracked, double seconds, double azimuth) {
  const auto off = [&](const Path& path) {
    return std::abs(std::remainder(azimuth_degrees(path.at(seconds).vector) - azimuth, 360));
  };
  const auto nearest = std::ranges::min_element(tracked.paths, {}, off);
  CHECK(off(*nearest) < 6);
  return static_cast<int>(nearest - tracked.paths.begin());
}

TEST_CASE("a tracker holds a talker through a pause, and takes no echo for one") {
  TalkerTracker tracker(3, kTrackerStep);
  show(tracker, 2, [](double /*seconds*/) {
    return std::vector<Bearing>{{direction(40), 0.2}, {direction(150), 0.1}};
  });
  CHECK(tracker.sighting(0).presence == Presence::real);
  CHECK(tracker.sighting(1).presence == Presence::absent);
  show(tracker, 60, [](double /*seconds*/) {
    return std::vector<Bearing>{{direction(-90), 0.005}};
  });
  CHECK(tracker.sighting(0).presence == Presence::predicted);
  CHECK(azimuth_of(tracker, 0) == Near{40, 1});
  show(tracker, 1, [](double /*seconds*/) { return std::vector<Bearing>{{direction(55), 0.2}}; });
  CHECK(azimuth_of(tracker, 0) == Near{55, 2});
  CHECK(tracker.sighting(1).presence == Presence::absent);

  // Its neighbour at a table of twelve is another.
  show(tracker, 3, [](double /*seconds*/) { return std::vector<Bearing>(); });
  show(tracker, 1, [](double /*seconds*/) { return std::vector<Bearing>{{direction(85), 0.2}}; });
  CHECK(azimuth_of(tracker, 1) == Near{85, 1});
}

TEST_CASE(
    "a newcomer takes the channel of whoever has been silent longest, and not of one who speaks") {
  TalkerTracker tracker(2, kTrackerStep);
  for (const double azimuth : {0, 100, -120})
    show(tracker, 2, [=](double /*seconds*/) {
      return std::vector<Bearing>{{direction(azimuth), 0.2}};
    });
  CHECK(azimuth_of(tracker, 0) == Near{-120, 1});
  CHECK(azimuth_of(tracker, 1) == Near{100, 1});
  show(tracker, 2, [](double /*seconds*/) {
    return std::vector<Bearing>{{direction(100), 0.2}, {direction(-120), 0.2}, {direction(0), 0.2}};
  });
  CHECK(tracker.overflows());
  CHECK(tracker.generation(0) == 2);
  CHECK(tracker.generation(1) == 1);
}

TEST_CASE("two who pass each other keep their channels, and come out apart") {
  const Scene scene =
      talkers("circle-6", {"path: [[0, 120, 0], [7, 240, 0]]", "path: [[0, 230, 0], [7, 110, 0]]"});
  const RowBuffer mics = simulate(scene).microphones;
  const Tracked whole = track(mics, {"array=circle-6"});
  const Tracked online = track(mics, {"array=circle-6", "sources=2", "learning=online"});
  CHECK(whole.warnings == Names{"it counted 2 talkers; if that is wrong, set 'sources'"});
  for (const Tracked* tracked : {&whole, &online}) {
    const int first = channel_at(*tracked, 1.75, 150);
    CHECK(channel_at(*tracked, 6.125, 225) == first);
    CHECK(channel_at(*tracked, 6.125, 125) == 1 - first);
    CHECK(error(tracked->sound.row(first).last(24000), scene.dry.row(0).last(24000)) < -10);
  }
  // With hindsight, the first word is there too.
  CHECK(error(whole.sound.row(channel_at(whole, 1.75, 150)).first(8000),
              scene.dry.row(0).first(8000)) < -8);
}

TEST_CASE("talkers in a room are counted, and neither they nor their paths depend on the threads") {
  const RowBuffer mics =
      simulate(talkers("circle-6",
                       {"direction: 20, distance: 1.5m", "direction: 140, distance: 1.5m",
                        "direction: -100, distance: 1.5m"},
                       {"duration=3s", "position=[2.8, 2.3, 1.2]",
                        "room={size: [6, 5, 3], reflection: 0.7, order: 4}"}))
          .microphones;
  const Tracked tracked = track(mics, {"array=circle-6"});
  REQUIRE(tracked.paths.size() == 3);
  for (const double azimuth : {20, 140, -100}) channel_at(tracked, 2.5, azimuth);
  const Tracked parallel = track(mics, {"array=circle-6"}, 3);
  CHECK(parallel.sound == tracked.sound);
  CHECK(parallel.paths[2].at(1.3) == tracked.paths[2].at(1.3));
}

TEST_CASE(
    "a line or an upright plane takes no mirror image for a talker; one too many is reported") {
  for (const std::string array : {"[[0, 0.04, 0], [0, 0, 0], [0, -0.04, 0]]",
                                  "[[0, 0.04, 0], [0, 0, 0.05], [0, -0.04, 0]]"}) {
    CAPTURE(array);
    const RowBuffer mics =
        simulate(talkers(array, {"direction: 40", "direction: -150"}, {"duration=3s"})).microphones;
    const Tracked tracked = track(mics, {"array=" + array});
    REQUIRE(tracked.paths.size() == 2);
    CHECK(channel_at(tracked, 2, 40) != channel_at(tracked, 2, -30));
    CHECK(joined(track(mics, {"array=" + array, "sources=1"}).warnings, " ") ==
          Has{"raise 'sources'"});
  }
}

TEST_CASE(
    "a line takes no peak of noise for a talker, though it folds all noise on half a circle") {
  for (const std::string array : {"[[0, 0.025, 0], [0, -0.025, 0]]",
                                  "[[0.06, 0, 0], [0.02, 0, 0], [-0.02, 0, 0], [-0.06, 0, 0]]"}) {
    CAPTURE(array);
    const RowBuffer mics =
        simulate(talkers(array, {"direction: 50, start: 1s"}, {"duration=3s", "snr=30dB"}))
            .microphones;
    const Tracked tracked = track(mics, {"array=" + array});
    REQUIRE(tracked.paths.size() == 1);
    channel_at(tracked, 2, 50);
  }
}

TEST_CASE("sensor noise is no talker, and that is said") {
  for (const RowBuffer& mics : {noise(6, 16000), RowBuffer(6, 100)}) {
    const Tracked tracked = track(mics, {"array=circle-6"});
    CHECK(joined(tracked.warnings, " ") == Has{"no talker was found"});
    CHECK(peak_of(tracked.sound.rows()) == 0);
    CHECK(tracked.paths[0].points.keys().empty());
  }
}

TEST_CASE("real recordings give the talkers in their names") {
  const auto folder = test_data("respeaker");
  if (!folder) return;
  for (const auto& [name, azimuths] : std::vector<std::pair<std::string, std::vector<double>>>{
           {"az180-150cm.wav", {180}}, {"az180-225-270-50cm.wav", {180, 225, 270}}}) {
    const Tracked tracked =
        track(read_sound(*folder / name).samples, {"array=" + (*folder / "array.csv").string()});
    CHECK(tracked.paths.size() == azimuths.size());
    for (const double azimuth : azimuths) channel_at(tracked, 2.5, azimuth);
  }
}

}  // namespace
}  // namespace earfield::test::talkers_test
