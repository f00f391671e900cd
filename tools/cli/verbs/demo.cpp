#include "engine/io/motion_file.h"
#include "engine/io/sound_file.h"
#include "faust/kernels.h"
#include "tools/cli/direction_picture.h"
#include "tools/cli/graph_options.h"
#include "tools/cli/output_folder.h"
#include "tools/cli/output_guard.h"

namespace earfield {
namespace {

constexpr const char* kGraph = "array-binaural";

constexpr const char* kGuide =
    R"(Two talkers were simulated onto a circle of six microphones, 8 cm across, and rendered for a
turning head. Put on headphones and play these, in {0}:

  before.wav      two of the microphones as they are: both talkers near the middle
  after.wav       what Earfield makes of all six
  truth.wav       what the head would have heard had it been there
  directions.svg  which direction sounded when, and where the head faced

What to listen for in after.wav:
   0 to  3 s   a reader ahead and to the left, at 60 degrees
   3 to  7 s   a second talker joins from behind on the right, naming playing cards
   7 to 10 s   the head turns left to face the reader, who moves to the middle
  10 to 16 s   the head turns right, past the front: the reader goes round the left ear and behind

To render it yourself, and then change things:
  earfield render {1} -i {0}/mics.wav --set array=circle-6 --pose {0}/pose.csv -o ears.wav
)";

/// At one level, since the louder of two sounds tends to seem the better.
RowBuffer at_listening_level(RowBuffer sound) {
  constexpr double kDecibels = -28;
  const Rows rows = sound.rows();
  kernels().scale(rows.data,
                  static_cast<float>(amplitude_of(kDecibels) / std::sqrt(mean_square(rows))),
                  rows.data, rows.size());
  return sound;
}

/// The microphones farthest to the left and to the right.
RowBuffer stereo_pair(const SimulatedScene& scene) {
  const ConstRows microphones = scene.microphones.rows();
  const auto [right, left] = std::ranges::minmax_element(
      scene.array, {}, [](const Microphone& m) { return m.position.y; });
  RowBuffer pair(2, microphones.width);
  std::ranges::copy(microphones.row(static_cast<int>(left - scene.array.begin())), pair[0]);
  std::ranges::copy(microphones.row(static_cast<int>(right - scene.array.begin())), pair[1]);
  return pair;
}

class Demo final : public Verb {
 public:
  Usage usage() override {
    return {"demo",
            "Simulates two talkers and renders them for a turning head",
            {{"-o,--output", &folder_, "DIR", "The folder to write in (earfield-demo)"}},
            {"demo", "demo -o listen"}};
  }

  void run() override {
    const std::filesystem::path folder = folder_;
    refuse_foreign({folder / "mics.wav", folder / "pose.csv", folder / "before.wav",
                    folder / "after.wav", folder / "truth.wav"},
                   folder / "directions.svg");
    const SimulatedScene scene = simulate_talkers();
    const ConstRows microphones = scene.microphones.rows();
    const auto run_graph = [&](const std::string& name, const Names& assignments) {
      return engine().render(stock().path(kGraphs, name), microphones, scene.rate,
                             {assignments, scene.poses});
    };
    OutputFolder files(folder);
    files.add("mics.wav", microphones, scene.rate);
    files.add("pose.csv", pose_table(scene.poses));
    files.add("before.wav", at_listening_level(stereo_pair(scene)).rows(), scene.rate);
    files.add("after.wav", at_listening_level(run_graph(kGraph, {})).rows(), scene.rate);
    files.add("truth.wav", at_listening_level(scene.ears).rows(), scene.rate);
    const RowBuffer regions = run_graph("regions", {"regions=24"});
    files.add("directions.svg", direction_picture(regions.rows(), scene.rate, scene.poses));
    files.commit();
    fmt::print(fmt::runtime(kGuide), folder_, kGraph);
  }

 private:
  static const Stock& stock() { return *catalogue().stock; }

  static SimulatedScene simulate_talkers() {
    try {
      return engine().simulate({stock().path(kScenes, "two-talkers")});
    } catch (const UserError& error) {
      fail(
          "{}\nThe demo's speech is in the Debian package pocketsphinx-testdata, which "
          "tools/quickstart installs.",
          error.what());
    }
  }

  std::string folder_ = "earfield-demo";
};

}  // namespace

std::unique_ptr<Verb> demo_verb() { return std::make_unique<Demo>(); }

}  // namespace earfield
