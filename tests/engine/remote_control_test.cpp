#include <numbers>
#include <random>

#include "tests/support/checks.h"
#include "tests/support/osc_packets.h"
#include "tests/support/signals.h"
#include "tests/support/stage.h"

namespace earfield::test::remote_control_test {
namespace {

constexpr const char* kSource = "last: {graph: binaural, in: in}";

Pose pose_after(const TrackerOptions& tracker, const std::vector<Packet>& packets) {
  Stage stage("last: {type: gain, in: in}", {.remote = {.tracker = tracker}});
  for (const Packet& packet : packets) stage.remote.take_osc(packet);
  return stage.remote.status().listeners[0].pose;
}

bool is_turned(const Pose& pose, YawPitchRoll angles) {
  return norm((pose.orientation.inverse() * Rotation::from(angles)).v) < 1e-5;
}

TEST_CASE("each profile's signs become ours") {
  CHECK(is_turned(pose_after({}, {osc("/adm/lis/ypr", {30, 20, 10})}), {30, 20, 10}));
  CHECK(*pose_after({.origin = {1, 1, 1}, .adm_metres = 4}, {osc("/adm/lis/xyz", {0.5, 0.25, 0})})
             .position == Vec3{2, -1, 1});
  CHECK(is_turned(pose_after({{"ypr"}, {"yaw"}}, {osc("/yaw", {30}), osc("/roll", {10})}),
                  {-30, 0, 10}));
  CHECK(is_turned(pose_after({{"ypr"}}, {osc("/quaternion", {1, 0, 0, 1})}), {90, 0, 0}));
  CHECK(is_turned(pose_after({{"iem"}}, {osc("/SceneRotator/quaternions", {1, 0, 0, 1})}),
                  {-90, 0, 0}));
  const Rotation scene =
      Rotation::about(kUp, 30) * Rotation::about(kLeft, 20) * Rotation::about(kFront, 10);
  CHECK(is_turned(pose_after({{"iem"}}, {osc("/SceneRotator/ypr", {30, 20, 10})}),
                  scene.inverse().angles()));

  CHECK(is_turned(pose_after({{"sparta"}}, {osc("/ypr", {30, -20, 10})}), {30, 20, 10}));
  CHECK(is_turned(pose_after({{"sparta"}}, {osc("/quaternion", {1, 0, 0, 1})}), {-90, 0, 0}));
  CHECK(refusal([] { HeadTracker({{"sparta", "ypr"}}); }) == Has{"read /ypr differently"});

  HeadTracker tracker({});
  const std::array<double, 6> packet{10, 20, 30, 30, 20, 10};
  CHECK(tracker.take_opentrack(std::as_bytes(std::span(packet))) == Reception::taken);
  CHECK(is_turned(tracker.pose(), {-30, 20, -10}));
  CHECK(norm(*tracker.pose().position - Vec3{-0.3, 0.1, 0.2}) < 1e-12);
}

TEST_CASE("a quaternion may come one part at a time, in any order and through zero") {
  const auto parts = [](float w, float z) {
    return std::vector{osc("/SceneRotator/qw", {w}), osc("/SceneRotator/qx", {0}),
                       osc("/SceneRotator/qy", {0}), osc("/SceneRotator/qz", {z})};
  };
  std::vector<Packet> packets = parts(0.966, -0.259);
  CHECK(pose_after({{"iem"}}, packets).orientation.angles().yaw == Near{30, 0.05});
  std::ranges::reverse(packets);
  CHECK(pose_after({{"iem"}}, packets).orientation.angles().yaw == Near{30, 0.05});
  CHECK(is_turned(pose_after({{"iem"}}, parts(0, 1)), {180, 0, 0}));
  // The front is the first whole pose, and not its first part.
  CHECK(is_turned(
      pose_after({.profiles = {"iem"}, .recentre_at_start = true}, parts(0.966, -0.259)), {}));
}

TEST_CASE("a user maps any address, in any order and unit") {
  const auto mapped = [](const std::string& text, const Packet& packet) {
    return pose_after({.profiles = {"ypr"}, .mappings = {OscMapping::parse(text)}}, {packet});
  };
  CHECK(is_turned(mapped("/head=pitch,_,-yaw,roll", osc("/head", {20, 99, -30, 10}, "imu")),
                  {30, 20, 10}));
  CHECK(is_turned(mapped("/ypr = -yaw:rad", osc("/ypr", {std::numbers::pi_v<float> / 2})),
                  {-90, 0, 0}));
  CHECK(is_turned(mapped("/q=qx, qy, qz, qw", osc("/q", {0, 0, 1, 1})), {90, 0, 0}));
  CHECK(norm(*mapped("/at=-y:cm,z:mm,x", osc("/at", {50, 100, 2})).position - Vec3{2, -0.5, 0.1}) <
        1e-9);
  CHECK(refusal([] { OscMapping::parse("/head=yaw,ptich"); }) == Has{"did you mean 'pitch'?"});
  CHECK(refusal([] { OscMapping::parse("/head=yaw,-yaw"); }) == Has{"twice"});
  CHECK(refusal([] { OscMapping::parse("/head=yaw:cm"); }) == Has{"deg or rad"});
  CHECK(refusal([] { OscMapping::parse("head"); }) == Has{"no mapping"});
}

TEST_CASE("a bundle outlives a blob, and an impulse presses a button") {
  Stage stage(kSource, {});
  const Packet turn = osc("/adm/lis/ypr", {30, 0, 0});
  for (const char* types : {"b", "I", "r", "[]"}) {
    stage.remote.take_osc(bundle({osc("/adm/lis/ypr", {0, 0, 0}), typed("/other", types), turn}));
    CHECK(is_turned(stage.remote.status().listeners[0].pose, {30, 0, 0}));
  }
  stage.remote.take_osc(typed("/earfield/recentre", "b"));
  CHECK(is_turned(stage.remote.status().listeners[0].pose, {30, 0, 0}));
  stage.remote.take_osc(typed("/earfield/recentre", "I"));
  CHECK(is_turned(stage.remote.status().listeners[0].pose, {}));
}

TEST_CASE("the output is muted over OSC") {
  Stage stage(kSource, {});
  stage.remote.take_osc(osc("/earfield/mute", {1}));
  CHECK(level(stage.play(noise(1, 25600)).row(0).last(4000)) < -120);
  stage.remote.take_osc(osc("/earfield/mute", {0}));
  CHECK(level(stage.play(noise(1, 25600)).row(0).last(4000)) > -40);
}

TEST_CASE("after recentring a crooked tracker, a turn is a pure turn") {
  const Packet crooked = osc("/adm/lis/ypr", {100, 15, -8});
  const Packet turned = osc("/adm/lis/ypr", {140, 15, -8});
  CHECK(is_turned(pose_after({}, {crooked, osc("/earfield/recentre", {}), turned}), {40, 0, 0}));
  CHECK(is_turned(pose_after({.recentre_at_start = true}, {crooked, turned}), {40, 0, 0}));
}

TEST_CASE("a live parameter has an address, and a value out of range changes nothing") {
  Stage stage(kSource, {});
  const Step& trim = *stage.graph.plan().find("last.trim");
  const auto gain_after = [&](const Packet& packet) {
    stage.remote.take_osc(packet);
    stage.play(RowBuffer(1, 128));
    return trim.live_value(*trim.live_parameters()[0]);
  };
  CHECK(gain_after(osc("/earfield/last/trim/gain", {-6})) == -6);
  CHECK(gain_after(osc("/earfield/last.trim/gain", {}, "0.1x")) == Near{-20, 1e-9});
  CHECK(gain_after(osc("/earfield/last/trim/gain", {90})) == Near{-20, 1e-9});
  stage.remote.take_osc(osc("/earfield/last/trim/gian", {0}));
  stage.remote.take_osc(osc("/ypr", {0, 0, 0}));
  CHECK(stage.remote.status().refused == 3);
  CHECK(stage.warnings == Has{"takes -120 to 60 dB"});
  CHECK(stage.warnings == Has{"did you mean 'gain'?"});
  CHECK(stage.warnings == Has{"--profile sparta or ypr"});
}

TEST_CASE("malformed packets are counted and dropped, and the pose holds") {
  Stage stage(kSource, {});
  const Packet good = osc("/adm/lis/ypr", {30, 0, 0});
  stage.remote.take_osc(good);
  Packet cut = bundle({good});
  cut.resize(cut.size() - 4);
  Packet nested = good;
  for (int depth = 0; depth < 50; ++depth) nested = bundle({nested});
  for (const Packet& bad :
       {Packet{}, Packet(7, std::byte{'/'}), cut, nested, osc("/adm/lis/ypr", {NAN, 0, 0}),
        osc("/adm/lis/ypr", {1, 2}), osc("/adm/lis/ypr", {1, 2, 3}, "x")}) {
    stage.remote.take_osc(bad);
  }
  stage.remote.take_opentrack(Packet(47));
  stage.remote.take_opentrack(Packet(48, std::byte{0xff}));
  CHECK(stage.remote.status().malformed == 9);
  CHECK(is_turned(stage.remote.status().listeners[0].pose, {30, 0, 0}));
}

TEST_CASE("damaged packets never spoil the sound") {
  Stage stage("last: {graph: binaural, in: in, positions: [[1, 0, 0]]}", {});
  const Packet whole =
      bundle({osc("/adm/lis/ypr", {30, 1, 2}), osc("/adm/lis/xyz", {0.3, 1, 0}),
              osc("/adm/obj/1/aed", {1, 2, 0.5}), osc("/earfield/last/trim/gain", {}, "-3dB")});
  std::mt19937 random(3);
  const RowBuffer y = stage.play(noise(1, 128 * 2000), [&](int) {
    Packet packet = whole;
    packet[random() % packet.size()] = static_cast<std::byte>(random());
    stage.remote.take_osc(packet);
  });
  CHECK(all_finite(y));
  CHECK(stage.remote.status().malformed > 100);
}

TEST_CASE("ports are on loopback unless asked otherwise") {
  const Stage usual(kSource, {.remote = {.osc_port = 0, .opentrack_port = 0}});
  CHECK(usual.remote.ports()[0].socket.address() == "127.0.0.1");
  CHECK(usual.remote.ports()[1].socket.address() == "127.0.0.1");
  CHECK(UdpPort("127.0.0.2", 0).address() == "127.0.0.2");
  CHECK(refusal([&] { UdpPort("127.0.0.1", usual.remote.ports()[0].socket.port()); }) ==
        Has{"in use"});
}

}  // namespace
}  // namespace earfield::test::remote_control_test
