#include "engine/io/array_file.h"
#include "engine/io/motion_file.h"
#include "engine/io/sound_file.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/signals.h"

namespace earfield::test::io_test {
namespace {

TEST_CASE("an array reads the same in every dialect") {
  const Scratch scratch;
  for (const std::string text : {"x,y,z\n0.04,0,0.01\n-0.02,0.03,0\n", "0.04,0,0.01\n-0.02,0.03,0",
                                 ".04 0 .01 # the front one, so first\n-.02 .03 0",
                                 "My array\n\nZ;Y;X\n0,01;0;0,04\n;;\n0;0,03;-0,02\n",
                                 "x (mm)  y (mm)  z (mm)\n 40  0  10\n-20 30   0\n",
                                 "name\tx_cm\ty_cm\tz_cm\nfirst mic\t4\t0\t1\nB\t-2\t3\t0\n",
                                 "# earfield: 1\n# y,x,z\n0,4e-2,0.01\n0.03,-0.02,0\n",
                                 "\"x\", \"y\", \"z\",\n\"0.04\", 0, 0.01,\n-0.02, 0.03, 0,\n"}) {
    CAPTURE(text);
    const auto array = read_array(scratch.write("a.csv", text), ignore_warning);
    REQUIRE(array.size() == 2);
    CHECK(norm(array[0].position - Vec3{0.04, 0, 0.01}) < 1e-12);
    CHECK(norm(array[1].position - Vec3{-0.02, 0.03, 0}) < 1e-12);
  }
}

TEST_CASE("a bad table is refused with its line and cause") {
  const Scratch scratch;
  const auto array = [&](const char* text) {
    return refusal([&] { read_array(scratch.write("a.csv", text), ignore_warning); });
  };
  CHECK(array("x,y,z\n0,0,0\n1,nan,0\n") == Has{"a.csv:3: 'y' is 'nan'"});
  CHECK(array("x,y,z\n0,04,0,0\n") == Has{"decimal commas"});
  CHECK(array("x,y,z\n0,0,0\n#N/A,2,3\n") == Has{"'x' is '#N/A'"});
  CHECK(array("x,y,z\n1,2\n") == Has{"'z' has no value"});
  CHECK(array("x,y,z\n") == Has{"no microphones"});
  CHECK(array("x (ft),y,z\n1,2,3") == Has{"unknown unit"});
  CHECK(array("# earfield: 2\nx,y,z\n1,2,3") == Has{"version"});
  CHECK(array("mic,east,north,up\n1,0,0,0\n") == Has{"does not name the columns"});
  CHECK(array("x (mm),y,z\n1,2,3") == Has{"'y' has no unit"});
  CHECK(array("hello") == Has{"has no table"});
  const auto poses = [&](const char* text) {
    return refusal([&] { read_poses(scratch.write("p.csv", text), ignore_warning); });
  };
  CHECK(poses("time,yaw\n1,0\n0,10\n") == Has{"p.csv: time goes back from 1 to 0"});
  CHECK(poses("yaw,pitch\n1,0\n0,10\n") == Has{"no column is 'time'"});
  CHECK(poses("time,qw,qx,qy,qz\n0,0,0,0,0\n") == Has{"length is 0"});
}

TEST_CASE("suspect units and unknown columns get a warning") {
  const Scratch scratch;
  std::string warnings;
  const Warn warn = [&](const std::string& message) { warnings += message; };
  read_array(scratch.write("a.csv", "x,y,z\n40,0,0\n-40,0,0\n"), warn);
  read_poses(scratch.write("p.csv", "time,yaw,ptich\n0,1.57,0\n"), warn);
  CHECK(warnings == Has{"millimetres"});
  CHECK(warnings == Has{"radians"});
  CHECK(warnings == Has{"ignoring the column 'ptich'"});
}

TEST_CASE("poses read as angles or as quaternions, and write back") {
  const Scratch scratch;
  for (const char* text :
       {"time,yaw,pitch,roll\n0,90,0,0", "t,yaw (rad)\n0,1.57079633",
        "time,qx,qy,qz,qw\n0,0,0,-0.7071,-0.7071", "timestamp w x y z\n0 0.7071 0 0 0.7071"}) {
    const Pose pose = read_poses(scratch.write("p.csv", text), ignore_warning).at(0);
    CHECK(norm(pose.orientation * kFront - kLeft) < 1e-6);
    CHECK_FALSE(pose.position);
  }
  PoseLog log;
  log.add(0.5, {Rotation::from({10, 20, 30}), Vec3{1, 2, 3}});
  const Pose back = read_poses(scratch.write("p.csv", pose_table(log)), ignore_warning).at(0);
  CHECK(back.orientation.angles().roll == Near{30, 1e-9});
  CHECK(*back.position == Vec3{1, 2, 3});
}

TEST_CASE("a real head log moves smoothly through its quaternions' changes of sign") {
  const auto path = test_data("head/viewer-quaternion.txt");
  if (!path) return;
  const PoseLog log = read_poses(*path, ignore_warning);
  double fastest = 0;
  for (int step = 0; step < 1000; ++step) {
    fastest = std::max(fastest, degrees_between(log.at(step * 0.01).orientation * kFront,
                                                log.at(step * 0.01 + 0.01).orientation * kFront));
  }
  CHECK(fastest > 0.05);
  CHECK(fastest < 10);
}

TEST_CASE("sound survives each format to its depth") {
  const Scratch scratch;
  const RowBuffer x = noise(3, 5000);
  for (const char* name : {"a.wav", "a.AIFF", "a.caf", "a.w64", "a.flac"}) {
    scratch.write(name, x, 44100);
    CHECK(error(scratch.sound(name), x) < -110);
  }
  CHECK(scratch.read("a.wav").starts_with("RIFF"));
  CHECK(scratch.read("a.wav").find("PEAK") == std::string::npos);
  CHECK(refusal([&] { scratch.write("a.wv", x, 44100); }) == Has{"did you mean '.wav'"});
}

TEST_CASE("channels are not taken for loudspeakers") {
  const Scratch scratch;
  scratch.write("a.wav", noise(6, 100), 48000);
  const std::string bytes = scratch.read("a.wav");
  CHECK(bytes.substr(bytes.find("fmt ") + 28, 4) == std::string(4, '\0'));
  CHECK(refusal([&] { scratch.write("a.ogg", noise(6, 100), 48000); }) ==
        Has{"does not hold 6 channels"});
}

TEST_CASE("integer output clips and counts, where it could wrap") {
  const Scratch scratch;
  const std::vector<float> x{1.5F, -2, 0.5F};
  SoundWriter writer(scratch / "a.wav", {48000, 1, SampleDepth::pcm16});
  writer.write({x.data(), 1, 3}, 0, 3);
  writer.close();
  CHECK(writer.clipped() == 2);
  CHECK(error(scratch.sound("a.wav").row(0), std::vector{1.0F, -1.0F, 0.5F}) < -80);
}

TEST_CASE("an unfinished file leaves the old one, and nothing else") {
  const Scratch scratch;
  scratch.write("a.wav", "precious");
  SoundWriter(scratch / "a.wav", {48000, 1}).write(noise(1, 9000).rows(), 0, 9000);
  CHECK(scratch.read("a.wav") == "precious");
  CHECK(scratch.files() == 1);
}

TEST_CASE("a file that was cut short says so") {
  const Scratch scratch;
  CHECK_FALSE(SoundReader(scratch.write("a.wav", noise(2, 1000), 48000)).truncated());
  CHECK(SoundReader(scratch.write("b.wav", scratch.read("a.wav").substr(0, 4000))).truncated());
}

}  // namespace
}  // namespace earfield::test::io_test
