#include "engine/io/array_file.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::array_forms_test {
namespace {

struct ArrayTrial {
  ArrayDescription read(const std::string& name, const std::string& text, int channels = 0) {
    warnings.clear();
    return describe_array(
        scratch.write(name, text), [&](const std::string& message) { warnings += message; },
        channels);
  }

  /// It must be the array of 4 cm with microphones in front, left, right and below.
  void check(const std::string& name, const std::string& text, int channels = 0) {
    CAPTURE(text);
    const std::vector<Vec3> truth{{0.04, 0, 0}, {0, 0.04, 0}, {0, -0.04, 0}, {0, 0, -0.04}};
    const std::vector<Microphone> found = read(name, text, channels).microphones;
    REQUIRE(found.size() == truth.size());
    for (std::size_t m = 0; m < truth.size(); ++m) CHECK(norm(found[m].position - truth[m]) < 1e-6);
  }

  Scratch scratch;
  std::string warnings;
};

TEST_CASE("an array may be in spherical coordinates") {
  ArrayTrial trial;
  for (const char* text : {"azimuth,elevation,radius\n0,0,.04\n90,0,.04\n-90,0,.04\n0,-90,.04",
                           "r (mm),az,colatitude\n40,0,90\n40,90,90\n40,270,90\n40,0,180",
                           "theta,phi,r\n90,0,4cm\n90,90,4cm\n90,270,4cm\n180,0,4cm",
                           "phi,theta,r\n90,0,.04\n90,90,.04\n90,270,.04\n180,0,.04",
                           "az,el,r\n0,0,.04\n1.570796,0,.04\n4.712389,0,.04\n0,-1.570796,.04"})
    trial.check("a.csv", text);
  CHECK(trial.warnings == Has{"radians"});
  CHECK(refusal([&] { trial.read("a.csv", "theta,phi,r\n30,0,1\n60,270,1\n"); }) ==
        Has{"several meanings"});
  CHECK(refusal([&] { trial.read("a.csv", "azimuth,elevation,r\n0,120,1\n"); }) ==
        Has{"colatitude"});
  CHECK(refusal([&] { trial.read("a.csv", "azimuth,elevation\n0,20\n"); }) ==
        Has{"no column is 'radius'"});
}

TEST_CASE("a table of microphones may be transposed, or numbered out of order") {
  ArrayTrial trial;
  for (const char* text :
       {".04 0 0 0\n0 .04 -.04 0\n0 0 0 -.04",
        "axis,m1,m2,m3,m4\ny (cm),0,4,-4,0\nx (cm),4,0,0,0\nz (cm),0,0,0,-4",
        "channel,x,y,z\n3,0,-.04,0\n1,.04,0,0\n4,0,0,-.04\n2,0,.04,0",
        "mic,pos_x,pos_y,pos_z\nM2,0,-.04,0\nM0,.04,0,0\nM3,0,0,-.04\nM1,0,.04,0",
        "2,0,.04,0\n1,.04,0,0\n3,0,-.04,0\n4,0,0,-.04"})
    trial.check("a.csv", text);
  // Three microphones with groups, or four that are transposed: the sound decides.
  const std::string either = ".1 0 0 1\n0 .1 0 1\n0 0 .1 2";
  CHECK(trial.read("a.csv", either).size() == 3);
  CHECK(trial.read("a.csv", either, 4).size() == 4);
}

TEST_CASE("what pandas writes, a unit that is stated anywhere, and a title are all understood") {
  ArrayTrial trial;
  const std::string centimetres = "4,0,0\n0,4,0\n0,-4,0\n0,0,-4";
  for (const std::string& text : Names{"0,1,2,3\n.04,0,0,0\n0,.04,-.04,0\n0,0,0,-.04",
                                       ",0,1,2\n0,.04,0,0\n1,0,.04,0\n2,0,-.04,0\n3,0,0,-.04",
                                       "# Channel number\n# units: cm\nx,y,z\n" + centimetres,
                                       "Mic array with radius 4 cm, in cm\nx,y,z\n" + centimetres,
                                       "x,y,z,unit\n4,0,0,cm\n0,40,0,mm\n0,-4,0,cm\n0,0,-4,cm",
                                       "radius,azimuth,z\n.04,0,0\n.04,90,0\n.04,270,0\n0,0,-.04"})
    trial.check("a.csv", text, 4);
  trial.check(
      "a.json",
      R"({"unit": "cm", "pos_x": {"0":4,"1":0,"2":0,"3":0}, "pos_y": {"0":0,"1":4,"2":-4,"3":0}, "pos_z": {"0":0,"1":0,"2":0,"3":-4}})");
  CHECK(trial.read("a.csv", "0,.1,0,1,cardioid,55,0\n0,-.1,0,1,cardioid,-55,0").size() == 2);
  CHECK(norm(trial.read("a.csv", "x,y,az,pattern\n.1,0,90,cardioid").microphones[0].axis - kLeft) <
        1e-9);
}

TEST_CASE("a pick that spells out the file's channel numbers does not reorder them twice") {
  const Scratch scratch;
  const std::string array =
      "array=" + scratch.write("a.csv", "x,y,channel\n.04,0,3\n0,.04,1\n-.04,0,2\n");
  const RowBuffer sound = noise(3, 2000);
  CHECK(run(stock_graph("regions", {array, "mics.pick=[3,1,2]"}), sound) ==
        run(stock_graph("regions", {array}), sound));
}

TEST_CASE("channel numbers with gaps pick from a wider recording, and a plain count does not") {
  ArrayTrial trial;
  const ArrayDescription gaps = trial.read("a.csv", "channel,x,y\n5,.1,0\n3,0,.1\n");
  CHECK(gaps.microphones[0].position.y == 0.1);
  CHECK(gaps.channels_among(8) == std::vector{2, 4});
  CHECK(gaps.channels_among(2) == std::vector{0, 1});
  CHECK(gaps.channels_among(3).empty());
  CHECK(trial.read("a.csv", "channel,x,y\n1,.1,0\n2,0,.1\n").channels_among(8).empty());
}

TEST_CASE("an array may be JSON or YAML, in a file or in the graph") {
  ArrayTrial trial;
  const std::string points = "[[0.04,0,0],[0,0.04,0],[0,-0.04,0],[0,0,-0.04]]";
  for (const std::string& text :
       Names{points, "[[0.04,0,0,0],[0,0.04,-0.04,0],[0,0,0,-0.04]]",
             "{\n\t\"rate\": 48000,\n\t\"array\": {\"mic_positions\": " + points + "}\n}",
             R"({"unit": "mm", "x": [40,0,0,0], "y": [0,40,-40,0], "z": [0,0,0,-40]})",
             R"({"positions_cm": [[4,0,0],[0,4,0],[0,-4,0],[0,0,-4]]})",
             R"(mics:
- {id: 2, position: [0,.04,0]}
- {id: 1, position: {x: .04, y: 0, z: 0}}
- {id: 3, x: 0, y: -4cm, z: 0}
- {id: 4, pos: [0,0,-.04]})",
             "mic4: [0,0,-.04]\nmic1: [.04,0,0]\nmic2: [0,.04,0]\nmic3: [0,-.04,0]",
             "radius: 0.04\nazimuth: [0,90,-90,0]\nelevation: [0,0,0,-90]"})
    trial.check(text.starts_with('{') ? "a.json" : "a.yaml", text);
  CHECK(refusal([&] { trial.read("a.json", R"({"gain": [1, 2]})"); }) ==
        Has{"a.json holds no array"});
  CHECK(refusal([&] { trial.read("a.json", "[[0,0,0],[0,1,null]]"); }) == Has{"a.json"});

  const RowBuffer sound = noise(4, 2000);
  CHECK(run(stock_graph("regions", {"array=" + points}), sound) ==
        run(stock_graph("regions", {"array=" + trial.scratch.write("a.json", points)}), sound));
  CHECK(scene_of("duration: 0.1s\nsources: {a: {direction: 0, signal: white}}\narray: " + points)
            .microphones.size() == 4);
}

TEST_CASE("bare centimetres are noticed, and metres that are named are believed") {
  ArrayTrial trial;
  for (const char* text :
       {"x,y\n4,0\n-4,0\n", "x,y\n1,0\n0,1\n-1,0\n", "azimuth,radius\n0,4\n90,4\n"}) {
    trial.read("a.csv", text);
    CHECK(trial.warnings == Has{"centimetres"});
  }
  for (const char* text : {"x (m),y (m)\n4,0\n-4,0\n", "x,y\n0,0\n.04,0\n3,0\n3.04,0\n"}) {
    trial.read("a.csv", text);
    CHECK(trial.warnings.empty());
  }
}

}  // namespace
}  // namespace earfield::test::array_forms_test
