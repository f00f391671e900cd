#include "engine/io/paths_file.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::sound_field_test {
namespace {

constexpr int kRate = 16000;

TEST_CASE("an encoded field opens, and is heard from wherever the head is") {
  const Scratch scratch;
  const Scene scene =
      talkers("stage-48", {"position: [2, 2.5, 1.4]", "position: [4, 2.8, 1.6]"},
              {"duration=4s", "room={size: [6, 5, 2.8], reflection: 0.3, order: 1}"});
  scratch.write("mics.wav", simulate(scene).microphones, kRate);
  REQUIRE(scratch
              .shell("earfield render slp-encode -i mics.wav -o field.wav --set sources=2 --set "
                     "window=64ms")
              .status == 0);
  CHECK(scratch.read("field.yaml") == Has{"earfield: 1\nseat: [3.0"});
  const RowBuffer field = scratch.sound("field.wav");
  for (int s = 0; s < 2; ++s) CHECK(error(field.row(s), scene.dry.row(s)) < -6);

  const auto ears_at = [&](const std::string& pose, const std::string& flags) {
    scratch.write("pose.csv", "time,yaw,x,y,z\n" + pose);
    CHECK(scratch
              .shell("earfield render slp-render -i field.wav -o ears.wav --pose pose.csv " + flags)
              .status == 0);
    return scratch.sound("ears.wav");
  };
  const RowBuffer near = ears_at("0,0,2,2,1.4", "--set solo=1");
  CHECK(level(near.row(0)) > level(near.row(1)) + 3);
  CHECK(level(near.row(0)) - level(ears_at("0,0,2,1.5,1.4", "--set 'mute=[2]'").row(0)) ==
        Near{6, 0.5});
  CHECK(peak_of(ears_at("0,0,1,2.5,1.4\n4,0,3,2.5,1.4", "").rows()) < 8 * peak_of(field.rows()));

  scratch.write("other.yaml", "earfield: 1\nnodes: {}");
  CHECK(scratch
            .shell("earfield render slp-encode -i mics.wav -o other.wav --set sources=1 --set "
                   "window=32ms")
            .errors == Has{"holds something else"});
  CHECK(scratch.shell("earfield render slp-render -i mics.wav -o ears.wav").errors ==
        Has{"mics.yaml is missing"});
}

TEST_CASE("settings that cannot separate are refused, and a memory that is cut is reported") {
  const Scratch scratch;
  const auto checked = [&](const std::string& flags) {
    return scratch.shell("earfield check " + flags).errors;
  };
  const std::string online = "separate --set array=uma-16 --set learning=online --set sources=6 ";
  CHECK(checked(online + "--set apart.memory=0.5s") == Has{"8 frames, too few for 8 components"});
  CHECK(checked(online + "--set window=16ms") == Has{"'memory' is cut to 4.0 s"});
  scratch.write("apart.csv", "x,y,z,group\n0,0,0,a\n3,0,0,b\n0,3,0,c\n");
  scratch.write("wide.csv", "x,y,z\n0,0,0\n3,0,0\n0,4,0\n");
  CHECK(checked("slp-encode --set method=paper --set array=apart.csv") == Has{"share a 'group'"});
  CHECK(checked("slp-encode --set method=paper --set array=wide.csv") == Has{"5.0 m across"});
}

TEST_CASE("talkers' paths go beside their sound, and a head hears them move from there") {
  const Scratch scratch;
  // From the left, behind the head, to the right.
  scratch.write("mics.wav",
                simulate(talkers("circle-6", {"path: [[0, 100, 0], [4, 260, 0]]"}, {"duration=4s"}))
                    .microphones,
                kRate);
  const std::string render = "earfield render talkers -i mics.wav --set array=circle-6 ";
  const Scratch::Outcome done = scratch.shell(render + "-o out.wav --set sources=2");
  REQUIRE(done.status == 0);
  CHECK(done.errors == Has{"found 1 talker, not 2"});
  const std::string table = scratch.read("out.csv");
  CHECK(table == Has{"# earfield: 1\ntime,source,azimuth,elevation\n0.000,1,"});
  CHECK(std::ranges::count(table, '\n') == 2 + 4 * 20);
  const std::vector<Path> paths = read_paths(scratch.folder() / "out.csv", ignore_warning);
  REQUIRE(paths.size() == 1);
  for (const double seconds : {1.0, 1.975, 2.025, 3.0})
    CHECK(degrees_between(paths[0].at(seconds).vector, direction(100 + 40 * seconds)) < 3);

  REQUIRE(scratch.shell("earfield render slp-render -i out.wav -o ears.wav").status == 0);
  const RowBuffer ears = scratch.sound("ears.wav");
  CHECK(level(ears.row(0).first(kRate)) > level(ears.row(1).first(kRate)) + 3);
  CHECK(level(ears.row(1).last(kRate)) > level(ears.row(0).last(kRate)) + 3);

  CHECK(scratch.shell(render + "-o out.wav").status == 0);
  scratch.write("out.yaml", "earfield: 1\ndirections: [[0, 0]]");
  CHECK(scratch.shell("earfield render slp-render -i out.wav -o ears.wav").errors ==
        Has{"name one"});
  std::filesystem::remove(scratch / "out.yaml");
  CHECK(scratch.shell("earfield render roundtrip -i mics.wav -o out.wav").errors ==
        Has{"out.csv is from before"});
  CHECK(scratch.shell(render + "-o /dev/null").errors == Has{"no file of paths is written"});
  scratch.write("head.csv", "time,yaw\n0,0\n");
  CHECK(scratch.shell(render + "-o head.wav").errors == Has{"holds something else"});
  CHECK(scratch.read("head.csv") == "time,yaw\n0,0\n");
  scratch.write("out.csv", "time,source,azimuth\n1,1,0\n0,1,0\n");
  CHECK(scratch.shell("earfield render slp-render -i out.wav -o ears.wav").errors ==
        Has{"must not go backwards"});
}

}  // namespace
}  // namespace earfield::test::sound_field_test
