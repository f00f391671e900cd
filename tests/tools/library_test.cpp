#include <fstream>
#include <sstream>

#include "earfield/engine.h"
#include "hrtf/sofa.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::library_test {
namespace {

const Engine::Options kPlain;

std::filesystem::path stock() { return source_folder() / "graphs"; }

std::string contents_of(const std::filesystem::path& path) {
  std::ostringstream contents;
  contents << std::ifstream(path, std::ios::binary).rdbuf();
  return contents.str();
}

TEST_CASE("every kind of file can be given in memory, and sounds as it does from the disk") {
  const Scratch scratch;
  scratch.write("kemar.sofa", contents_of(default_sofa()));
  scratch.write("array.csv", "x,y,pattern\n0,0.05,polar.csv\n0,-0.05,polar.csv\n");
  scratch.write("polar.csv", "angle,gain\n0,0\n180,-9\n");
  scratch.write("gains.csv", "microphone,gain\n1,0\n2,-3\n");
  scratch.write("path.csv", "time,azimuth\n0,0\n0.1,90\n");
  scratch.write("wearer.csv", "time,yaw\n0,0\n0.1,30\n");
  scratch.write("places.yaml", "earfield: 1\ndirections: [[10, 0], [-70, 0]]");
  scratch.write("plant.wav", stack({click(99, 9), RowBuffer(2, 99), click(99, 9)}), 16000);
  scratch.write("inner.yaml",
                text_through("last: {type: place, in: in, paths: [path.csv, path.csv]}"));
  scratch.write("outer.yaml",
                text_through("a: {graph: magls-binaural, in: in, array: array.csv, gains: "
                             "gains.csv, wearer: wearer.csv}, b: {graph: inner.yaml, in: a}, "
                             "c: {type: hrtf, in: b, hrtf: kemar.sofa}, d: {type: place, in: c, "
                             "file: places.yaml}, last: {type: xtc, in: d, plant: plant.wav}"));
  const RowBuffer x = noise(2, 4000);
  Engine engine(stock());
  const RowBuffer from_disk = engine.render(scratch / "outer.yaml", x.rows(), 16000, kPlain);
  CHECK(level(from_disk.row(0)) > -60);
  for (const auto& file : std::filesystem::directory_iterator(scratch.folder()))
    engine.add_file("held/" + file.path().filename().string(), contents_of(file));
  CHECK(engine.render("held/outer.yaml", x.rows(), 16000, kPlain) == from_disk);

  engine.add_file("held/kemar.sofa", contents_of(default_sofa()).substr(0, 30000));
  CHECK(refusal([&] { engine.load({"held/outer.yaml"}, {}); }) == Has{"cut short"});
  engine.add_file("held/inner.yaml", text_through("last: {graph: outer.yaml, in: in}"));
  CHECK(refusal([&] { engine.load({"held/outer.yaml"}, {}); }) == Has{"includes itself"});
}

TEST_CASE("a file that is replaced in memory is taken up by the next swap") {
  Engine engine(stock());
  engine.add_file("path.csv", "time,azimuth\n0,90\n");
  const YamlSource graph{.name = "binaural", .settings = {"paths=[path.csv]"}};
  Processor processor = engine.load(graph, {});
  engine.add_file("path.csv", "time,azimuth\n0,-90\n");
  processor.swap(graph);
  const RowBuffer y = play(processor, noise(1, 9600), 480);
  CHECK(level(y.row(1).last(4800)) > level(y.row(0).last(4800)) + 6);
}

class Counter final : public TimedNode {
 public:
  explicit Counter(std::shared_ptr<int> frames) : frames_(std::move(frames)) {}
  Timing prepare(Setup& /*setup*/) override { return kInstant; }
  void process(const Tick& tick) noexcept override {
    *frames_ += tick.in[0].width;
    copy(tick.in[0], tick.out[0]);
  }

 private:
  std::shared_ptr<int> frames_;
};

/// As nodes were first written: it gives the head's yaw, and says nothing of its timing.
class Yaw final : public Node {
 public:
  void prepare(Setup& /*setup*/) override {}
  void process(const Tick& tick) noexcept override {
    std::ranges::fill(tick.out[0], static_cast<float>(tick.controls.pose.orientation.angles().yaw));
  }
};

template <class T>
concept CanOmitWarmUp = requires {
  T{.latency = 1};
};
static_assert(!CanOmitWarmUp<Timing> && !std::is_default_constructible_v<Timing>);

TEST_CASE("a factory carries state, and a node that reports no timing runs with a warning") {
  const auto frames = std::make_shared<int>();
  Engine engine(stock());
  engine.add({.name = "counter",
              .inputs = {{"in"}},
              .outputs = {{"out"}},
              .factory = factory_of<Counter>(frames)});
  engine.add({.name = "yaw", .inputs = {{"in"}}, .outputs = {{"out"}}, .make = make_node<Yaw>});
  Processor processor =
      engine.load({.text = text_through("c: {type: counter, in: in}, last: {type: yaw, in: c}")},
                  {.channels = 1, .block = 128});
  processor.set_pose({Rotation::from({25})});
  CHECK(play(processor, noise(1, 1280), 128)[0][0] == Near{25, 1e-4});
  CHECK(*frames == 1280);
  REQUIRE(processor.warnings().size() == 1);
  CHECK(processor.warnings()[0] == Has{"type 'yaw' reports no latency or warm-up"});
  CHECK_THROWS_AS(engine.add({.name = "sink", .inputs = {{"in"}}, .make = make_node<Yaw>}),
                  std::logic_error);
  CHECK(std::ranges::none_of(catalogue().registry->types(), &NodeType::make));
}

TEST_CASE("a scene is simulated, rendered for two heads and scored, with no file") {
  const Engine engine(stock());
  const SimulatedScene scene =
      engine.simulate({.text = "{earfield: 1, rate: 16000, duration: 1s, sources: {a: {signal: "
                               "white, direction: 60}}}"});
  CHECK(azimuth_degrees(scene.sources.at(0).place.value_or(Place()).vector) == Near{60, 1e-9});
  const RowBuffer ears = engine.render(
      "binaural", scene.dry.rows(), scene.rate,
      {.settings = {"listeners=[a, b]", "directions=60"}, .listeners = {{"b", still({120})}}});
  const auto error_of = [&](int first) {
    return score(ears.rows().slice(first, 2), scene.ears.rows(), scene.rate,
                 {.metrics = {"ild-error"}})
        .at(0)
        .value;
  };
  CHECK(error_of(0) < 0.1);
  CHECK(error_of(2) > 10);
}

}  // namespace
}  // namespace earfield::test::library_test
