#include "engine/io/motion_file.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"

namespace earfield::test::pose_log_test {
namespace {

constexpr int kLogRows = 33;
constexpr double kLogStep = 1.0 / 64;

YawPitchRoll logged_angles(int row) { return {10.0 + 3 * row, 20.0 - row, 5.0 + row}; }
Vec3 logged_position(int row) { return {0.01 * row, 0.2, 0.3}; }

/// What a logger writes of one movement of the head.
struct Moment {
  int row;
  double t = row * kLogStep;
  double yaw = logged_angles(row).yaw;
  double pitch = logged_angles(row).pitch;
  double roll = logged_angles(row).roll;
  Rotation q = Rotation::from(logged_angles(row));
  Vec3 p = logged_position(row);

  std::string angles() const { return fmt::format("{},{},{}", yaw, pitch, roll); }
  /// x to the right, y to the front and z up.
  std::string phone_xyzw() const { return fmt::format("{},{},{},{}", -q.v.y, q.v.x, q.v.z, q.w); }
  /// x to the right, y up and z to the front, which is left-handed.
  std::string unity_xyzw() const { return fmt::format("{},{},{},{}", q.v.y, -q.v.z, -q.v.x, q.w); }
  std::string unity_position() const { return fmt::format("{},{},{}", -p.y, p.z, p.x); }
};

struct LogTrial {
  using Writer = std::function<std::string(const Moment&)>;

  PoseLog read(const std::string& text) {
    warnings.clear();
    return read_poses(
        scratch.write("log.csv", text), [&](const std::string& message) { warnings += message; },
        options);
  }

  /// The log must give that movement.
  void check(const std::string& header, const Writer& writer, bool placed = false) {
    CAPTURE(header);
    CAPTURE(writer({1}));
    std::string text = header + "\n";
    for (int row = 0; row < kLogRows; ++row) text += writer({row}) + "\n";
    const PoseLog log = read(text);
    for (const int row : {0, 7, kLogRows - 1}) {
      const Pose pose = log.at(row * kLogStep);
      CHECK(norm((pose.orientation * Moment{row}.q.inverse()).v) < 1e-5);
      REQUIRE(pose.position.has_value() == placed);
      if (placed) CHECK(norm(pose.position.value_or(Vec3{}) - logged_position(row)) < 1e-6);
    }
  }

  Scratch scratch;
  PoseLogOptions options{.timing = {.sound_seconds = 10}};
  std::string warnings;
};

TEST_CASE("absolute times count from the first row, in any unit and form") {
  LogTrial trial;
  const std::string header = "timestamp,yaw,pitch,roll";
  for (const auto& clock : {std::pair{1.7e9, 1.0},
                            {1.7e9, 1e3},
                            {1.7e9, 1e6},
                            {1.7e9, 1e9},
                            {6.38e10, 1e7},
                            {7.3e8, 1.0},
                            {5000, 1.0},
                            {5000, 1e3},
                            {2000, 1e9}}) {
    trial.check(header, [&](const Moment& m) {
      return fmt::format("{:.6f},{}", (clock.first + m.t) * clock.second, m.angles());
    });
    CHECK(trial.warnings == Has{"first row is taken as the start"});
  }
  for (const std::string form : {"2024-05-01T10:00:{:09.6f}Z", "2024-05-01 10:00:{:09.6f} +0200",
                                 "10:00:{:09.6f}", "5/1/2024 3:59:{:09.6f} PM"})
    trial.check(header, [&](const Moment& m) {
      return fmt::format(fmt::runtime(form), 7 + m.t) + "," + m.angles();
    });
  trial.check(header, [](const Moment& m) {
    return (m.t < 0.25 ? fmt::format("23:59:{:09.6f},", 59.75 + m.t)
                       : fmt::format("00:00:{:09.6f},", m.t - 0.25)) +
           m.angles();
  });
}

TEST_CASE("days, coarse clocks and milliseconds from 0 are recognised") {
  LogTrial trial;
  const std::string header = "time,yaw,pitch,roll";
  trial.options.timing.sound_seconds = 1;
  trial.check(header, [](const Moment& m) {
    return fmt::format("{},{}", 45453.5 + m.t / 86400, m.angles());
  });
  trial.check(header, [](const Moment& m) {
    return fmt::format("{},{}", 1.7e9 + std::floor(8 * m.t + 0.5) / 8, m.angles());
  });
  CHECK(trial.warnings == Has{"spread evenly"});
  trial.check(header, [](const Moment& m) { return fmt::format("{},{}", 1000 * m.t, m.angles()); });
  CHECK(trial.warnings == Has{"taken as ms"});
}

TEST_CASE("a comment or a title is not taken for the header") {
  LogTrial trial;
  for (const std::string above :
       {"# time: seconds", "# elapsed time", "Yaw against time", "# time yaw"})
    trial.check(above + "\ntime,yaw,pitch,roll,clock (hh:mm)",
                [](const Moment& m) { return fmt::format("{},{},10:00", m.t, m.angles()); });
  trial.check("# t [s], yaw [deg], pitch [deg], roll [deg], temp",
              [](const Moment& m) { return fmt::format("{},{},20", m.t, m.angles()); });
}

TEST_CASE("times that fit the sound keep their meaning, and an offset moves any") {
  LogTrial trial;
  const auto start_of = [&](const char* rows) {
    return trial.read(std::string("time,yaw\n") + rows).keys()[0].seconds;
  };
  CHECK(start_of("3,0\n4,90\n") == 3);
  CHECK(start_of("00:00:03,0\n00:00:04,90\n") == 3);
  CHECK(trial.warnings.empty());
  trial.options.timing.offset = -100;
  CHECK(start_of("103,0\n104,90\n") == 3);
  CHECK(start_of("1700000000,0\n1700000001,90\n") == -100);
}

TEST_CASE("the logs of phones and earphones play as exported") {
  LogTrial trial;
  trial.check("time,seconds_elapsed,qx,qy,qz,qw,yaw", [](const Moment& m) {
    return fmt::format("{},{},{},{}", 1700000000000000000 + m.row * 15625000L, m.t, m.phone_xyzw(),
                       -radians(m.yaw));
  });
  CHECK(trial.warnings.empty());
  trial.check("timestamp,attitude.roll,attitude.pitch,attitude.yaw,gravity.x", [](const Moment& m) {
    return fmt::format("{},{},{},{},0", 81234.5 + m.t, radians(m.roll), radians(m.pitch),
                       radians(m.yaw));
  });
  trial.check(
      "loggingTime(txt),motionQuaternionX(R),motionQuaternionY(R),motionQuaternionZ(R),"
      "motionQuaternionW(R)",
      [](const Moment& m) {
        return fmt::format("2024-05-01T10:00:{:09.6f}+02:00,{}", m.t, m.phone_xyzw());
      });
  CHECK(refusal([&] { trial.read("time,seconds_elapsed,z,y,x\n1,0,0,0,0\n"); }) ==
        Has{"no orientation"});
}

TEST_CASE("so do those of Quest, Unity, TUM and opentrack") {
  LogTrial trial;
  trial.check(
      "unix_time,ovr_timestamp,pos_x,pos_y,pos_z,rot_x,rot_y,rot_z,rot_w",
      [](const Moment& m) {
        return fmt::format("{:.3f},{},{},{}", 1.7e12 + 1000 * m.t, 900 + m.t, m.unity_position(),
                           m.unity_xyzw());
      },
      true);
  CHECK(trial.warnings == Has{"Unity's axes"});
  // Unity's +x looks down, +y turns right, and +z raises the right ear.
  trial.check(
      "Time,HeadPosX,HeadPosY,HeadPosZ,HeadRotX,HeadRotY,HeadRotZ",
      [](const Moment& m) {
        return fmt::format("{},{},{},{},{}", m.t, m.unity_position(), 360 - m.pitch, 360 - m.yaw,
                           360 - m.roll);
      },
      true);
  for (const char* header : {"# ground truth\n# timestamp tx ty tz qx qy qz qw", ""}) {
    trial.check(
        header,
        [](const Moment& m) {
          return fmt::format("{:.6f} {} {} {} {} {} {} {}", 1305031102 + m.t, m.p.x, m.p.y, m.p.z,
                             m.q.v.x, m.q.v.y, m.q.v.z, m.q.w);
        },
        true);
  }
  CHECK(trial.warnings == Has{"has no header"});
  trial.options.seat = {0, 0, 1};
  trial.check(
      "dt,rawYaw,mappedTX,mappedTY,mappedTZ,mappedYaw,mappedPitch,mappedRoll",
      [](const Moment& m) {
        return fmt::format("{},0,{},{},{},{},{},{}", kLogStep, 100 * m.p.y, 100 * (m.p.z - 1),
                           -100 * m.p.x, -m.yaw, m.pitch, -m.roll);
      },
      true);
}

TEST_CASE("any other log's columns can be named, and are never just ignored") {
  LogTrial trial;
  const auto writer = [](const Moment& m) {
    return fmt::format("{},{},{},{},{}", m.row, 1000 * m.t, -radians(m.yaw), m.pitch, m.roll);
  };
  for (const char* header : {"n,stamp,Head Pan,nod,lean", ""}) {
    trial.options.columns = ColumnChoice::parse("_,time:ms,-yaw:rad,pitch,roll");
    trial.check(header, writer);
  }
  trial.options.columns = ColumnChoice::parse("time=clock2,yaw=-head pan,pitch=4");
  trial.check("n,clock2 (ms),Head Pan (rad),nod,roll", writer);
  CHECK(refusal([&] { trial.read("clock2,hed pan,a,b\n0,0,0,0\n"); }) ==
        Has{"did you mean 'hed pan'"});

  trial.options.columns = ColumnChoice::parse("time=when");
  trial.check("when,yaw,pitch,roll\nms,deg,deg,deg",
              [](const Moment& m) { return fmt::format("{},{}", 1000 * m.t, m.angles()); });
  CHECK(trial.warnings.empty());
  CHECK(refusal([&] { trial.read("when,heading,pitch,roll\n0,1,2,3\n"); }) ==
        Has{"would never turn"});

  trial.options.columns.clear();
  for (const char* text : {"time,x,y,z,a,b,c\n0,0,0,0,1,2,3\n", "time,x,y,z,heading\n0,0,0,0,1\n",
                           "time,heading,pitch,roll\n0,1,2,3\n"})
    CHECK(refusal([&] { trial.read(text); }) == Has{"would never turn"});
  CHECK(trial.read("time,x,y,z,frame\n0,1,2,3,4\n").at(0).position == Vec3{1, 2, 3});
}

TEST_CASE("a lost or cut row is skipped with a warning") {
  LogTrial trial;
  std::string start = "time,yaw,pitch\n";
  for (int row = 0; row < 30; ++row) start += fmt::format("{:.1f},10.000,20.000\n", 0.1 * row);
  for (const std::string& end :
       {std::string("3,nan,20\n"), std::string("3,,\n"), std::string("3,1"),
        std::string("3.0,10.000,2"), std::string("3,10,23.1,10,20\n"),
        std::string("time,yaw,pitch\n"), "3,1" + std::string(99, '\0')}) {
    CAPTURE(end);
    CHECK(trial.read(start + end).keys().size() == 30);
    CHECK(trial.warnings == Has{"log.csv:32"});
  }
  CHECK(trial
            .read(start + "9999,1,2\n3,1,2\n0.5,1,2\n3.1,1,2\n3.2,1,2\n3.3,1,2\n3.4,1,2\n3.5,1,"
                          "2\n3.6,1,2\n3.7,1,2\n")
            .keys()
            .size() == 38);
  CHECK(trial.warnings == Has{"2 rows whose time is out of order"});
  CHECK(trial.read(start + "3,10,0").keys().size() == 31);
  CHECK(trial.read(start + "3,10.000,21.000").keys().size() == 31);
  CHECK(trial.read("t,qw,qx,qy,qz,tracked\n0,1,0,0,0,True\n1,0,0,0,0,1\n2,1,0,0,0,False\n")
            .keys()
            .size() == 1);
  CHECK(refusal([&] { trial.read("time,yaw\n0,10\n0,5,20\n1,30\n"); }) == Has{"decimal commas"});
}

TEST_CASE("a source's path takes absolute times and lost rows too") {
  const Scratch scratch;
  const Path path = read_path(
      scratch.write("a.csv",
                    "time,azimuth\n1700000000000,0\n1700000000500,nan\n1700000001000,90\n"),
      ignore_warning);
  CHECK(azimuth_degrees(path.at(0.5).vector) == Near{45, 1e-6});
}

}  // namespace
}  // namespace earfield::test::pose_log_test
